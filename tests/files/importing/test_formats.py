"""What programs export, and workbook cells that have no value."""

import io
import struct
import zipfile

import pytest

from tests.files.importing.outcomes import Read, Refused, cases, check
from tests.files.importing.samples import workbook

ROWS = [["Item", "Site", "Jan 27", "Feb 27"], ["Gears", "North", 100, None], ["Gears", "South", 20, 30]]
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def archive(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        for name, part in parts.items():
            packed.writestr(name, part)
    return file.getvalue()


def ods(d2):
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    rows = ("".join(d2 if each is None else cell(each) for each in row) for row in ROWS)
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    table = f'<table:table table:name="Plan">{table}</table:table>'
    content = f"<office:document-content>{table}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content}
    )


def record(kind, body=b""):
    return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body


def xlsb(kind, value, recalculate=False):
    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 3)) + record(145)
    for number, row in enumerate(ROWS):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        for at, cell in enumerate(row):
            own = (
                (kind, value)
                if cell is None
                else (6, text(cell))
                if isinstance(cell, str)
                else (5, struct.pack("<d", cell))
            )
            sheet += record(own[0], struct.pack("<II", at, 0) + own[1])
    book = (
        record(131)
        + record(143)
        + record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Plan"))
        + record(144)
    )
    link = f'<Relationship Id="rId1" Type="{RELATIONS}/worksheet" Target="worksheets/sheet1.bin"/>'
    root = f'<Relationship Id="rId1" Type="{RELATIONS}/officeDocument" Target="xl/workbook.bin"/>'
    return archive(
        {
            "_rels/.rels": f"<Relationships>{root}</Relationships>",
            "xl/workbook.bin": book + record(157, bytes(24) + bytes([recalculate, 0])) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def xlsx(*formulas, rows=ROWS):
    return workbook(
        lambda sheet: [sheet.write_formula(at, "=C2", None, value) for at, value in formulas], Plan=rows
    )


FORMULA = '<table:table-cell table:formula="of:=IF([.C2]&gt;0;1;2)"'
UNSAVED, ERROR = Refused("D2 is a formula with no saved value"), Refused("row 2, column D", "#DIV/0!")
FULL = [*ROWS[:1], ["Gears", "North", 100, 110], *ROWS[2:]]


@cases(
    {
        "ods, calculated": (
            ods(
                f'{FORMULA} office:value-type="float" '
                'office:value="110"><text:p>110</text:p></table:table-cell>'
            ),
            Read([120, 140]),
        ),
        "ods, empty text": (ods(f"{FORMULA}><text:p/></table:table-cell>"), Read([120, 30])),
        "ods, no value": (ods(f"{FORMULA}/>"), UNSAVED),
        "ods, a placeholder": (ods(f'{FORMULA} office:value-type="float" office:value="0"/>'), UNSAVED),
        "ods, an error": (
            ods(
                f'{FORMULA} office:value-type="string" office:string-value="" '
                'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
            ),
            ERROR,
        ),
        "ods, an error as 0": (
            ods(
                f'{FORMULA} office:value-type="float" '
                'office:value="0"><text:p>#DIV/0!</text:p></table:table-cell>'
            ),
            ERROR,
        ),
        "xlsb, calculated": (xlsb(9, bytes(18)), Read([120, 30])),
        "xlsb, a placeholder": (xlsb(9, bytes(18), recalculate=True), UNSAVED),
        "xlsb, an error": (xlsb(3, b"\x07"), ERROR),
        "xlsb, a formula's error": (xlsb(11, b"\x07" + bytes(10)), ERROR),
        "xlsx, calculated": (xlsx(("D2", 110)), Read([120, 140])),
        "xlsx, a zero among values": (xlsx(("D2", 0), ("D3", 30)), Read([120, 30], warning="'D2'")),
        "xlsx, a heading": (xlsx(("D1", 0), rows=FULL), Refused("row 1, column D", "no saved value")),
        "xlsx, a product": (xlsx(("A3", 0), rows=FULL), Refused("A3 is a formula")),
        "xlsx, totals only": (
            xlsx(
                ("C4", 0), ("D4", 0), ("E2", 0), ("E3", 0), rows=[[*FULL[0], "Total"], *FULL[1:], ["Total"]]
            ),
            Read([120, 140]),
        ),
        "xlsx, a whole last row": (
            xlsx(("A3", 0), ("B3", 0), rows=[["Month", "Gears"], ["2027-01", 5]]),
            Refused("B3 is a formula"),
        ),
    }
)
def test_a_cell_without_a_value_is_no_zero(content, expected, options):
    check(content, expected, **options)


SPREADSHEET = """<?xml version="1.0"?><Workbook xmlns:ss="x"><Worksheet ss:Name="Plan"><Table>
<Row><Cell ss:Index="2"><Data ss:Type="DateTime">2027-01-01T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="String">Feb 27</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">Gears</Data></Cell>
<Cell><Data ss:Type="Number">1.234</Data></Cell>
<Cell><Data ss:Type="Number">2</Data></Cell></Row>
</Table></Worksheet></Workbook>"""
PAGE = """<!DOCTYPE html><style>td {}</style><h1>Plan</h1>
<TABLE><tr><td colspan=2><th>Jan&nbsp;27<th>Feb<br>27
<tr><td rowspan=2><b>Gears</b><td>Nord<td>1<td>1<tr><td>S&uuml;d<td>0<td>1</table>"""


@pytest.mark.parametrize(
    "content",
    [
        PAGE,
        PAGE.encode("utf-16"),
        '{"item":{"0":"Gears","1":"Gears"},"ds":{"0":1798761600000,"1":1801440000000},"y":{"0":1,"1":2}}',
        '{"Gears":{"1798761600000":1,"1801440000000":2}}',
        '{"columns":["Gears"],"index":[1798761600000,1801440000000],"data":[[1],[2]]}',
        '{"item":["Gears","Gears"],"month":["2027-01","2027-02"],"qty":[1,2]}',
        '{"item":"Gears","ds":"2027-01","y":1}\n{"item":"Gears","ds":"2027-02","y":2}\n',
        "sku,ts,qty\nGears,1798761600,1\nGears,1801440000,2",
        "Item Code,Delivery Date (Items),Qty (Items)\nGears,2027-01-15,1\n,2027-02-15,1\n,2027-02-20,1",
        ",,Menge,Menge\nMonat,,2027-01,2027-02\nArtikel,Werk,,\nGears,Nord,1,1\nGears,Süd,0,1",
        ",sum,sum\n,qty,qty\nds,2027-01-01,2027-02-01\nunique_id,,\nGears,1,2",
        "year,2027,2027\nmonth,1,2\nitem,,\nGears,1,2",
        "品目,\uff12\uff10\uff12\uff17年\uff11月,2027年2月\nGears,\uff11\uff0e\uff10,\uff12",
        "Item,\u0662\u0660\u0662\u0667-\u0660\u0661,2027-02\nGears,\u0661\u066b\u0660,\u0662",
    ],
    ids=lambda content: ascii(content[:30]),
)
def test_exports_are_read(content):
    check(content, Read([1, 2]))


@cases(
    {
        "an XML spreadsheet": (SPREADSHEET, Read([1.234, 2])),
        "a page without a table": ("<html><body>Please log in</body></html>", Refused("HTML")),
        "a pivot's blanks": (
            "Item,Site,Jan 27\nGears,N,1\n,S,2\nShafts,N,4\n,S,9",
            Read([3], [13], warning="took the one above"),
        ),
        "a parent's own row": (
            "Item,Month,Qty\nGears,,\n,2027-01,1\n,2027-02,2",
            Read([1, 2], warning="took the one above"),
        ),
        "a stray blank": (
            "Item,Month,Qty\nGears,2027-01,1\nGears,2027-02,2\n,2027-01,7\n,2027-02,9",
            Refused("without a product"),
        ),
        "an unknown name": (
            ",qty,qty\nds,2027-01,2027-02\nTeil,,\nGears,1,2\nBolts,3,4",
            Refused("row 5", "unknown product 'Bolts'"),
        ),
        "only unknown names": (
            "Teil;Jan 27\nBolts;1\nNuts;2",
            Refused("row 2", "unknown product 'Bolts'", shafts=True),
        ),
        "without a header": (
            "Bolts,2027-01,1\nNuts,2027-01,2",
            Refused("row 1", "unknown product 'Bolts'", shafts=True),
        ),
        "unknown codes": ("Kod,Jan 27,Feb 27\n1001,1,2\n1002,30,4", Read([31, 6], warning="'Kod'")),
    }
)
def test_exports_and_their_causes(content, expected, options):
    check(content, expected, **options)
