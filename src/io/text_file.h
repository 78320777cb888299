/* Loads a text file as UTF-8, however it was saved. */
#ifndef DW_IO_TEXT_FILE_H
#define DW_IO_TEXT_FILE_H

#include "text/message.h"

/* Reads the file at self->path, of at most `limit` bytes, into self->text, still undecoded.
 * Returns 0, or an errno value: EFBIG past the limit. Prints nothing. */
int dw_text_file_load(dw_text_file *self, size_t limit);

/* Turns self->text from UTF-8, UTF-16, UTF-32 or Latin-1, with any line ends, into its final form.
 * Refuses what is not text. */
bool dw_text_file_decode(dw_text_file *self);

#endif
