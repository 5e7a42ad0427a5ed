import io
import zipfile

import openpyxl
import pytest

from convection.fluids import FLUIDS, fluid_table
from tutor.files import (
    MAX_BYTES,
    MAX_ROWS,
    BadFile,
    decode,
    doubt_about_letters,
    open_archive,
    read_property_table,
    read_sheet,
)


def workbook(rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(encoding, newline):
    text = "name,note\nTomás Brühl,60 °C\nFrançois Müller,Peña\n"
    assert decode(text.replace("\n", newline).encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("nu × 10^6 (m²/s), µ, kg/m³, 5 €, O’Brien", "cp1252"),
        ('{"id": "墙", "T_s": "60 °C"}', "gbk"),
        ("Søren Åberg, João Conceição, Þóra", "cp1252"),
        ("Łukasz Wałęsa\nJiří Dvořák\nMałgorzata Żółć", "cp1250"),
        ("Ayşe Yılmaz\nÇağrı Öztürk\nIşık Doğan", "cp1254"),
        ("Фамилия,Имя\nИванов,Сергей\nПетрова,Наталья\nСмирнов,Алексей", "cp1251"),
        ("氏名,ふりがな\n山田太郎,やまだたろう\n佐藤花子,さとうはなこ", "cp932"),
        ("name,id\n张伟明 Abara,1\nTomás Brühl,2", "gbk"),
        ("name,id\n김민준 Abara,1\n이서연,2", "cp949"),
        ("name,id\n长李 Abara,1", "gbk"),
    ],
)
def test_a_code_page_is_told_from_its_words(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"])
def test_a_guessed_code_page_is_owned_up_to(encoding):
    doubt = doubt_about_letters("Tomás Brühl,1\nRené Müller,2\n".encode(encoding))
    assert bool(doubt) == (encoding == "mac_roman")


def test_one_line_in_a_code_page_does_not_garble_a_utf8_file():
    assert decode("Brühl\nTomás\n".encode() + "Peña".encode("cp1252")) == "Brühl\nTomás\nPeña"


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"%PDF-1.7", "a PDF"),
        (bytes(range(256)), "not a text file"),
        ("abc".encode("utf-16")[:-1], "damaged"),
    ],
)
def test_what_is_not_text_is_refused(data, reason):
    with pytest.raises(BadFile, match=reason):
        decode(data)


@pytest.mark.parametrize(
    "data",
    [
        'id,name,mark\n007,"Abara, Nkem","9,5"\n',
        "id;name;mark\r\n007;Abara, Nkem;9,5\r\n\r\n",
        "id\tname\tmark\t\n007\tAbara, Nkem\t9,5\t\n".encode("utf-16"),
        "sep=:\nid:name:mark\n007:Abara, Nkem:9,5",
        'id, name, mark\n="007", "Abara, Nkem", "9,5"',
        workbook([["id", "name", "mark"], [7, " Abara, Nkem", "9,5"]], {"A2": "000"}),
    ],
    ids=["commas", "semicolons", "tabs", "declared", "spaced", "xlsx"],
)
def test_a_sheet_gives_the_same_rows_however_it_was_saved(data):
    assert read_sheet(data) == [["id", "name", "mark"], ["007", "Abara, Nkem", "9,5"]]


def test_rows_keep_their_numbers_below_a_title():
    assert read_sheet("Heat transfer, autumn\n\na;b\n1;2") == [
        ["Heat transfer, autumn"],
        [],
        ["a", "b"],
        ["1", "2"],
    ]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"a" * (MAX_BYTES + 1), "limit of 5 MB"),
        ("a\n" * (MAX_ROWS + 1), "limit of 20000 rows"),
        ("a," * 1001, "limit of 1000 columns"),
        ('a,b\n1,"2\n3,4\n', "Row 2 has a quotation mark"),
        (zipped({"xl/workbook.xml": b"0" * 31_000_000}), "Unpacked"),
        (zipped({"xl/workbook.xml": "<nonsense"}), "damaged"),
        (zipped({"content.xml": ""}), "not an Excel workbook"),
        (workbook([["a"]])[:-40], "damaged"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
    ],
    ids=lambda part: part if isinstance(part, str) and len(part) < 30 else "",
)
def test_a_sheet_that_is_broken_or_past_a_limit_is_refused(data, reason):
    with pytest.raises(BadFile, match=reason):
        read_sheet(data)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (zipped({"../a.toml": ""}), "outside the archive"),
        (zipped({"/a.toml": ""}), "outside the archive"),
        (zipped({"C:\\a.toml": ""}), "outside the archive"),
        (zipped(dict.fromkeys("abc", "")), "limit is 2"),
        (zipped({"a": "b"}, zipfile.ZIP_BZIP2), "compression"),
    ],
    ids=["parent", "absolute", "drive", "many", "bzip2"],
)
def test_an_unsafe_archive_is_refused(data, reason):
    with pytest.raises(BadFile, match=reason):
        open_archive(data, max_unpacked=1000, max_members=2)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_a_printed_table_reads_back(fluid):
    table = fluid_table(fluid)
    assert read_property_table(table.to_csv().encode(), fluid).columns == {
        "T": table.temperatures,
        **table.columns,
    }


# Air at 300 K and 350 K, from Incropera and DeWitt, table A.4.
AIR = {"T": (300, 350), "nu": (15.89e-6, 20.92e-6), "k": (0.0263, 0.0300), "Pr": (0.707, 0.700)}


@pytest.mark.parametrize(
    "data",
    [
        "Table A.4, air\n\nT (K),ν · 10⁶ (m²/s),k · 10³ (W/m·K),Pr\n"
        "300,15.89,26.3,0.707\n350,20.92,30.0,0.700\nSource: a book",
        "Pr;Temp. [°C];k [mW/(m K)];nu (×10^-6 m2/s)\n0,700;76,85;30;20,92\n0,707;26,85;26,3;15,89",
        "Temperature\tKinematic viscosity\tThermal conductivity\tPrandtl number\n°F\tcSt\tW/mK\t-\n"
        "80.33\t15.89\t0.0263\t0.707\n170.33\t20.92\t0.03\t0.7",
        "T/K,rho,cp (kJ/kg K),10^7 mu (N s/m2),k,phase\n"
        "300,1.1614,1.007,184.6,0.0263,gas\n350,0.9950,1.009,208.2,0.03,gas",
        "T;rho;cp;mu;k\n300;1,161;1007;1,846E-05;0,0263\n350;0,995;1.009;2,082E-05;0,03",
        "T,nu,alpha,k\n300,15.89 × 10⁻⁶,22.5e-6,0.0263\n350,20.92,29.9e-6,0.03",
        "T;rho;cp;mu;nu;k;Pr\n300;1.16;1.007;1.846e-5;1.589e-5;0.0263;0.707\n"
        "350;0.995;1.009;2.082e-5;2.092e-5;0.03;0.7",
        "T (K)  nu  k  Pr\n300  15.89e-6  0.0263  0.707\n350  20.92e-6  0.03  0.7",
        workbook(
            [
                ["Air"],
                [],
                ["T", "nu", "k", "Pr", "beta"],
                [300, 15.89e-6, 0.0263, 0.707],
                [350, 20.92e-6, 0.03, 0.7],
            ]
        ),
    ],
    ids=[
        "scaled",
        "descending",
        "row of units",
        "derived",
        "commas",
        "power once",
        "thousands",
        "spaces",
        "xlsx",
    ],
)
def test_a_table_typed_from_a_textbook_is_read_in_si(data):
    columns = read_property_table(data, "air").columns
    assert {name: columns[name] for name in AIR} == {name: pytest.approx(AIR[name], rel=2e-3) for name in AIR}


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("T,nu,k,Pr\n300,1.6e-5,0.026,0.7\n350,abc,0.03,0.7", "Row 3, column nu: “abc”"),
        ("T,nu,k,Pr\n300,1.6e-5,,0.7\n350,2e-5,0.03,0.7", "Row 2, column k"),
        ("T,nu,k,Pr\n300,15.89,0.026,0.7\n350,20.92,0.03,0.7", "Row 2, column nu: 15.89 m²/s"),
        ("T,nu,k,Pr\n300,1.6e-5,-0.026,0.7\n350,2e-5,0.03,0.7", "Row 2, column k"),
        ("T,nu,k,Pr\n20,1.6e-5,0.026,0.7\n40,2e-5,0.03,0.7", "T (°C)"),
        ("T,nu,k,Pr\n300,1.6e-5,0.026,0.7\n300,2e-5,0.03,0.7", "Rows 2 and 3"),
        ("T,nu,k,Pr\n300,1.6e-5,0,026,0,7\n350,2e-5,0,03,0,7", "Row 2 has more cells"),
        ("T,nu (Pa s),k,Pr\n300,1.6e-5,0.026,0.7\n350,2e-5,0.03,0.7", "Column 2"),
        ("T,nu,nu,k,Pr\n300,1.6e-5,1e-5,0.026,0.7\n350,2e-5,1e-5,0.03,0.7", "Columns 2 and 3"),
        (
            "T,rho,mu,nu,k,Pr\n300,1.16,1.8e-5,1.6e-5,0.026,0.7\n350,1,2e-4,2e-5,0.03,0.7",
            "Row 3: columns nu, mu",
        ),
        ("T,nu,Pr\n300,1.6e-5,0.7\n350,2e-5,0.7", "no column for k"),
        ("T,nu,k,Pr\n300,1.6e-5,0.026,0.7", "from 2 to"),
        ("300,1.6e-5,0.026,0.7\n350,2e-5,0.03,0.7", "No row of headings"),
        ("", "No row of headings"),
    ],
)
def test_a_faulty_table_is_refused_with_its_row_and_column(data, reason):
    with pytest.raises(BadFile) as refusal:
        read_property_table(data, "air")
    assert reason in str(refusal.value)
