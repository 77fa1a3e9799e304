"""What ERPs and planners call their columns and their totals. Keys have no case, accent, space or mark."""

import re
from collections.abc import Sequence
from functools import lru_cache

from schemas.forecasts import PeriodType
from service.files.importing.table import Cell, unaccented


def _words(text: str) -> tuple[str, ...]:
    return tuple(map(unaccented, text.split()))


PRODUCT = _words(
    "product products productname productid productcode productfamily productgroup family item items itemno "
    "itemcode itemid itemname itemnumber prdid sku material materialnumber matnr part partno partnumber "
    "article artikel artikelnr artikelnummer produkt produit producto prodotto produto articulo articolo "
    "famille familia famiglia tuote товар продукт"
)
# An ERP's own name settles the matter, the earlier before the later. Among common names, two are a question.
ERP_PERIOD = _words(
    "plndindeprqmtperiod periodid3tstamp forecastdate deliverydate planungsdatum workingdaydate startdate"
)
GRAINS: dict[str, PeriodType] = {
    **dict.fromkeys(
        _words("month months monat mois mes mese maand manad miesiac mesic kuukausi месяц"), "month"
    ),
    **dict.fromkeys(_words("week woche kw semaine semana settimana"), "week"),
    **dict.fromkeys(_words("quarter quartal trimestre kwartaal"), "quarter"),
}
PERIOD = (*_words("period periods bucket yearmonth periode periodo"), *GRAINS)
DATE = _words("date day datum fecha data dato tag jour дата")
END_DATE = _words("enddate todate dateto datestop periodend")
ERP_QUANTITY = _words("plannedquantity forecastquantity demandqty forecastqty")
QUANTITY = _words(
    "quantity qty demand forecast units volume sales menge bedarf prognose absatz quantite demande prevision "
    "cantidad demanda quantita domanda quantidade aantal antal ilosc mnozstvi maara количество"
)
YEAR = _words("year yr jahr annee an ano anno jaar ar rok vuosi год")
PERIOD_TYPE = _words("periodtype")
UNIT = _words("unit uom baseunit unitofmeasure unitofmeasurecode einheit")
SITE = _words("plant site warehouse location locationcode locid region customer custid channel werk lager")
_VERSION = _words("scenario forecastname productionforecastname forecasttype keyfigure datafield measure")
_KEY_FIGURE = re.compile("forecast|actuals?|budget|prognose|optimistic|pessimistic|revenue")
_MONEY = re.compile("price|cost|revenue|amount|preis|umsatz|prix")
_IDENTIFIER = re.compile("(id|no|nr|number|code|index)$")
_TOTALS = (
    "totals?|totale[ns]?|totaal|totalt|totaux|sub ?totals?|sum|summe|summa|suma|somme|gesamt|gesamtsumme|"
    "gesamtergebnis|zwischensumme|insgesamt|ergebnis|razem|celkem|yhteensa|i alt|итого|всего|合計|合计"
)
_TOTAL = re.compile(rf"\b({_TOTALS})\b")
_ONLY_TOTAL = re.compile(rf"\W*(grand |sub-|sous-)?({_TOTALS}|all)( general)?\W*")


@lru_cache(maxsize=4096)
def key_of(heading: Cell) -> str:
    return re.sub(r"[\W_]", "", unaccented(heading))


def is_version(heading: Cell) -> bool:
    key = key_of(heading)
    return key in _VERSION or ("version" in key and "conversion" not in key and key != "rowversion")


def are_key_figures(cells: Sequence[Cell]) -> bool:
    return 1 < len(cells) <= 12 and any(_KEY_FIGURE.fullmatch(unaccented(cell)) for cell in cells)


def may_be_quantity(heading: Cell) -> bool:
    key = key_of(heading)
    return not (
        key in (*YEAR, *SITE, *PERIOD) or is_version(heading) or _MONEY.search(key) or _IDENTIFIER.search(key)
    )


def is_measure(heading: Cell) -> bool:
    """Whether marks in this column are those of numbers, unlike the point in the item code 10.25."""
    return bool(_MONEY.search(key_of(heading))) or mentions_total(heading) or key_of(heading) in QUANTITY


def is_heading(text: str) -> bool:
    return key_of(text) in (*PRODUCT, *PERIOD, *DATE, *QUANTITY, *YEAR)


def mentions_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(unaccented(cell)))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ONLY_TOTAL.fullmatch(unaccented(cell)))


def without_total(cell: Cell) -> str:
    """'pumps' for 'Pumps Total' and for 'Total: Pumps'."""
    return _TOTAL.sub("", unaccented(cell)).strip(" :-()")
