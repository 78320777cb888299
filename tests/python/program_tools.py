"""Files of the program, for the tests that read them."""

import subprocess


def write_files(diskwake, folder, specs, commands):
    """Run each spec into NAME.h5, and the further commands. Return the folder."""
    for name, text in specs.items():
        (folder / f"{name}.yaml").write_text(text)
    for words in [*commands, *(f"run {name}.yaml -o {name}.h5" for name in specs)]:
        subprocess.run([diskwake, *words.split()], cwd=folder, check=True, capture_output=True)
    return folder
