/* Fuzzes the reader of specs. */
#include "spec_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char table[] = "p,q\n0,0\n1.5,1\n";
    check_spec(data, size, table, sizeof table - 1);
    return 0;
}
