"""The one set of files to which both table readers are held. Each holds ROWS, or is refused.

The files in tables/ were written by the programs that their names give. The others are typed here.
"""

from pathlib import Path

SAVED = Path(__file__).parent / "tables"

ROWS = [[10.5, 2500, 0.05], [20, 1250, 0.04], [1250, 1.234e-101, 0.025]]
HEADER = "r [Rs],sigma [g/cm2],H/r\n"
BODY = "10.5,2500,0.05\n20,1250,0.04\n1250,1.234e-101,0.025\n"
CLEAN = HEADER + BODY
BLANK_BODY = BODY.replace(",", " ")
TWO_LINES = "# r sigma H/r\n# Rs g/cm2 -\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
ECSV = (SAVED / "with_units/astropy_ecsv.txt").read_text()


def edit(old, new, text=CLEAN):
    assert old in text
    return text.replace(old, new)


def saved(folder):
    return {path.stem: path.read_bytes() for path in sorted((SAVED / folder).iterdir())}


def with_column(label, cells, first=False):
    pairs = zip(CLEAN.splitlines(), [label, *cells], strict=True)
    return "".join(f"{cell},{line}\n" if first else f"{line},{cell}\n" for line, cell in pairs)


WITH_UNITS = saved("with_units") | {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": edit(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows' code page": ("# modèle\n" + edit("e-", "e–")).encode("cp1252"),
    "CR": edit("\n", "\r"),
    "end of file of DOS": CLEAN + "\x1a",
    "no last line end": CLEAN.rstrip(),
    "Excel's sep line": "sep=;\n" + GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "quoted decimal commas": HEADER
    + '"10,5",2500,"0,05"\n20,1250,"0,04"\n1250,"1,234e-101","0,025"',
    "comma and blank": "# r [Rs] sigma [g/cm2] H/r\n" + BODY.replace(",", ", "),
    "tabs, then blanks": edit(",", "\t").replace("20\t1250\t", "20  1250\t\t"),
    "Markdown": "|r [Rs]|sigma [g/cm2]|H/r|\n|:---|:---|---:|\n"
    + "".join(f"|{row.replace(',', '|')}|\n" for row in BODY.split()),
    "Mathematica": '"r [Rs]","sigma [g/cm2]","H/r"\n'
    "21/2,2.5*^3,0.05\n20.,1.25`16.*^3,1/25\n1250.,1.234*^-101,0.025\n",
    "other numbers": HEADER + "+10.5,2_500,.05\n2D1,0.1250d+004,4E−2\n1250.,0.1234-100,0.025\n",
    "titles": "Disk 7 of 2024\nsigma against r\n\n" + CLEAN,
    "a label on two lines": edit("sigma [g/cm2]", '"sigma\n[g/cm2]"'),
    "a number marked as text": edit("20,", "'20,"),
    "pasted from Markdown": f"```csv\n{CLEAN}```\n",
    "padded comment": "# r [Rs] sigma [g/cm2] H/r,,\n" + BODY,
    "quoted comment": '"# r [Rs]","sigma [g/cm2]","H/r"\n' + BODY,
    "comments of MATLAB": "% " + HEADER + edit("\n", " % a note, or two\n% r is in Rs\n", BODY),
    "comments of Fortran": "! " + HEADER + edit("\n", " ! a note\n!20 1 1\n", BLANK_BODY),
    "comments of C": "// " + HEADER + edit("\n", " // a note\n// more\n", BODY),
    "remark without a blank": HEADER + edit("\n", "#note\n", BODY),
    "sentences below the header": HEADER
    + "# M in Msun\n# M = 1e8 Msun\n# (thin)\n# M87\n# cgs\n"
    + BODY,
    "old header in a comment": "# r [Rs] sigma [g/cm2] H/r\n# old: sigma r H/r\n" + BLANK_BODY,
    "labels with marks": with_column("name", ["run #1", "!big", "%x"], first=True),
    "gaps in another column": with_column("T", ["nan", "", "#N/A"]),
    "joined files": edit("20,", HEADER + "20,"),
    "joined files with rows of units": TWO_LINES + edit("20 ", TWO_LINES + "20 ", BLANK_BODY),
}
WITH_UNITS |= {
    f"header {header!r}": f"{header}\n{BLANK_BODY}"
    for header in [
        "# r/Rs sigma/(g/cm2) H/r",
        "r / Rs   sigma / g / cm2   H/r",
        "r(Rs) sigma{g/cm2} H/r[-]",
        "r (units: Rs) surface density (g / cm^2) aspect ratio",
        "r in Rs, sigma in g/cm2, H/r (dimensionless)",
        "# Columns: r[Rs] sigma[g/cm2] H/r",
        "# Columns: r [Rs], sigma [g/cm2], H/r",
        'VARIABLES = "r [Rs]" "sigma [g/cm2]" "H/r"',
        "# 1:r[Rs] 2:sigma[g/cm2] 3:H/r",
        "# [1]=r/Rs [2]=sigma[g/cm2] [3]=H/r",
        "#\tr [Rs]\tsigma [g/cm2]\tH/r",
        "# r sigma H/r\n# [Rs] [g/cm2] [-]",
        "r sigma H/r\nRs g/cm2 1",
        "# r sigma H/r\n# Rs g/cm2",
        "# r, sigma, H/r\n# Rs, g/cm2,",
        "# r sigma H/r\n# Units: Rs g/cm2 none",
        "# Units: Rs g/cm2 -\n# Columns: r sigma H/r",
        "# r [Rs] sigma [g/cm2] H/r\nr sigma H/r",
        "# r [Rs] sigma H/r\n# [Rs] [g/cm2] [-]",
    ]
}

WITHOUT_UNITS = saved("without_units")

# The text, the line of the warning, and words of it.
WARNED = {
    "a subtitle": (HEADER + "Inner disk\n" + BODY, 2, "skipping this line"),
    "units that are not known": (HEADER + "furlong,slug,\n" + BODY, 2, "skipping this line"),
    "a note left off": (edit(",x", "", with_column("note", "xyy")), 2, "taken to be missing"),
    "a numbered label": (with_column("n", "xyz", first=True) + "#4,9,9,9\n", 5, "start with #"),
}

# The text, the line at fault (None if it is the whole file), and words of the message.
REFUSED = {
    "two units": ("r [pc],sigma,H/r\nRs,g/cm2,\n" + BODY, 2, "give the column r [pc] one unit"),
    "joined files in two units": (CLEAN + "# " + edit("Rs", "pc"), 5, "'pc' differs"),
    "joined files with two rows of units": (
        CLEAN + "r,sigma,H/r\npc,g/cm2,\n" + BODY,
        6,
        "differs",
    ),
    "joined files in two orders": (CLEAN + "# sigma,r,H/r\n" + BODY, 5, "this header differs"),
    "ECSV with a renamed column": (edit("r sigma H/r", "sigma r H/r", ECSV), 10, "ECSV lines"),
    "ECSV with damaged YAML": (edit("float64}", "float64", ECSV), 10, "ECSV lines"),
    "a percentage": (edit("0.04", "4%"), 3, "'4%'"),
    "a percentage with a blank": (edit("0,04", "4 %", GERMAN), 3, "'4 %'"),
    "an infinity of old Windows": (edit("0.04", "1.#INF"), 3, "'1.#INF'"),
    "a spreadsheet's error": (edit("10.5", "#DIV/0!"), 2, "'#DIV/0!'"),
    "a first row of NaN": (HEADER + "nan,nan,nan\n" + BODY, 2, "'nan'"),
    "Fortran's stars": (edit("2500", "******"), 2, "'******'"),
    "Fortran's touching numbers": (
        HEADER + edit("20 1250", "20.01250.0", BLANK_BODY),
        3,
        "fill in",
    ),
    "a range": (edit("2500", "25.5-100"), 2, "'25.5-100'"),
    "an empty column between tabs": ("\tr\tsigma\tH/r\n0\t10\t\t0.05\n1\t20\t\t0.04\n", 2, "''"),
    "a last column with no name": ("r sigma H/r\n1 2500 0.05 7\n2 1250 0.04 7\n", 2, "name every"),
    "an index that does not count": (" r sigma H/r\n0 10 1 0.1\n5 20 1 0.1\n", 3, "does not count"),
    "bare decimal commas": (GERMAN.replace(";", ","), 2, "write decimals with a point"),
    "two decimal marks": (edit("2500", "2.500", GERMAN), 2, "use one decimal mark"),
    "a comma in thousands": ("r\tsigma\tH/r\n10\t2,500\t1\n", 2, "decimals or thousands"),
    "a blank in thousands": (edit("1250;0", "1 250;0", GERMAN), 3, "'1 250'"),
    "a file that was cut off": (with_column("T", "123")[:-5], 4, "fill in"),
    "a total": (with_column("name", ["x", "y", "Grand Total"]), 4, "labelled as a total"),
    "a damaged row above a repeated header": (HEADER + "5,?,?\n" + CLEAN, 2, "'?'"),
    "no header": (BODY, 1, "found no header"),
    "no rows": (HEADER, None, "no rows of numbers"),
    "a workbook": (b"PK\3\4\x14\0", None, "workbook or an archive"),
    "gzip": (b"\x1f\x8b\x08\0", None, "workbook or an archive"),
    "not text": (b"r sigma\0\0\0", None, "not a text file"),
} | {name: (text, None, "format: save it as") for name, text in saved("other_formats").items()}
