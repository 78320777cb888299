"""The code reads what it needs from the interfaces, and does not ask which model or kind it has."""

import re

import pytest

IS_COMPARED = r"(?:[!=]= *{0}|case +{0}|\[{0}\]|{0} *[!=]=)"


@pytest.fixture(scope="module")
def sources(root):
    """The C files of src/ without their comments and strings, by their path from there."""
    no_code = re.compile(r'/\*.*?\*/|\'(?:\\.|[^\'])\'|"(?:\\.|[^"\\])*"', re.DOTALL)
    found = {
        str(path.relative_to(root / "src")): no_code.sub("", path.read_text())
        for path in (root / "src").rglob("*.[ch]")
    }
    assert len(found) > 50
    return found


def files_with(pattern, sources):
    return {name for name, text in sources.items() if re.search(pattern, text)}


def test_only_the_physics_knows_which_background_or_field_is_in_use(sources):
    choice = (
        r"DW_(COORDINATE|TETRAD|COVARIANT|POWER_LAW|ALPHA_DISK|BETA_DISK|TABLE)\b"
        r"|(field|background)\.type|settings(\.|->)(field|background)"
        r"|disk(\.|->)[pq]\b|_type_of\([^)]*\) *[!=]="
    )
    # Checks of the input may ask which parameters a background takes. Code that reads or stores
    # settings may pass the background on, and must know whether a disk table goes with it.
    stored = r"settings(\.|->)background|DW_TABLE\b"
    allowed = dict.fromkeys(["cli", "io", "survey"], stored) | {
        "solver": r"(dw_background_type_at\(|dw_field_check\(setting, |names\[)settings->background"
    }
    texts = {
        name: re.sub(allowed.get(name.split("/")[0], ""), "", text)
        for name, text in sources.items()
        if not name.startswith("physics/")
    }
    assert files_with(choice, texts) == set()


def test_no_file_asks_which_gas_is_in_use(sources):
    law = r"(?:DW_ADIABATIC|DW_LOCALLY_ISOTHERMAL|&?dw_gas_(?:adiabatic|locally_isothermal)\b)"
    choice = IS_COMPARED.format(law) + r"|(thermodynamics|\.law) *[!=<>]=|isothermal\b"
    assert files_with(choice, sources) == {"physics/gas/locally_isothermal.c"}


def test_only_its_own_folder_asks_for_a_kind_of_problem(sources):
    choice = (
        r"dimensions *[!=<>]=? *\d|(\.|->)e *([!=]=|[<>]=?) *0"
        r"|sum->(circular|three_d|eccentric|asymptotic)\b|" + IS_COMPARED.format(r"&dw_kind_\w+")
    )
    folders = {"/".join(name.split("/")[:2]) for name in files_with(choice, sources)}
    assert folders == {f"solver/{it}" for it in ("circular", "three_d", "eccentric", "asymptotic")}
