"""Words that hint at what a column or a label is. Where none fits, the numbers decide, or the user."""

import re
from functools import cache, lru_cache

from service.files.importing.table import Cell, text_of, unaccented

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][A-Za-z])")
# Chinese, Japanese, Korean and Thai put no spaces between words.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff]")
_PLACE_LANGUAGES = "en de fr es it pt nl sv pl cs tr ru ja zh"


@lru_cache(maxsize=8192)
def words_of(cell: Cell) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+", unaccented(_CAMEL.sub(" ", text_of(cell)[:200]))))


class Words:
    """`cell in words` when the cell has one of them. A star on either side stands for more letters."""

    def __init__(self, text: str) -> None:
        stems = [f"*{each}*" if _UNSPACED.search(each) else each for each in unaccented(text).split()]
        self._source = "|".join(each.replace("*", ".*") for each in stems)

    def __contains__(self, cell: Cell) -> bool:
        return any(map(_compiled(self._source).fullmatch, words_of(cell)))

    def make_up(self, cell: Cell) -> bool:
        return bool(words_of(cell)) and all(map(_compiled(self._source).fullmatch, words_of(cell)))


_compiled = cache(re.compile)

_SITES = (
    "org organi* company entity division subsidiary office bu skladis* skladist* noliktava sandel* ladu "
    "poslovnic* podruznic* podjetje obrat sklep tvornica rupnica gamykla tehas negeri pabrik toko गोदाम "
    "शाखा plant plants site sites warehouse* whs wh dc loc locid location* depot* depo branch* store "
    "stores shop* outlet* factory facility hub region* area zone zona territor* district* country "
    "countries state city market* destination* werk werks *werk *lager* standort* filial* niederlassung* "
    "gebiet* *gebiet land ort stadt markt usine* entrepot* magasin* agence* pays ville marche "
    "etablissement* planta* almacen* bodega* sucursal* tienda* centro* sede* pais ciudad mercado* fabri* "
    "stabiliment* magazzin* deposit* negozi* paese citta mercato sito armazem* loja* regiao cidade local "
    "unidade* vestiging* magazijn* locatie* regio winkel* anlaggning* butik* avdeling* afdeling* lokation* "
    "lokasjon* varasto* toimipi* tehdas alue myymala* magazyn* zakład* oddział* lokalizac* sklep* kraj "
    "miasto sklad* zavod* pobock* provozovn* raktar* telephely* uzem* gyar depozit* regiune sube* bolge* "
    "tesis* magaza* ulke sehir gudang cabang wilayah lokasi kho склад* завод* филиал* регион* регіон* "
    "магазин* площадк* город стран* αποθηκ* καταστημ* περιοχ* εργοστασ* 倉庫 仓库 工場 工厂 拠点 店 地域 "
    "地区 区域 창고 공장 지역 지점 매장 คลัง สาขา مستودع المستودع فرع الفرع منطقة المنطقة מחסן סניף אזור"
)
_CUSTOMERS = (
    "kupac kupec stranka pircejs pirkejas cumparator ग्राहक cust custid customer* client* account accounts "
    "buyer* dealer* distribut* retailer* channel* segment* ship sold payer partner* salesperson rep "
    "project* *kunde* kund kunnr debitor* *kanal* handler* canal* klant* asiakas* klien* odbiorc* "
    "kontrahent* zakazn* odberatel* vevo* ugyfel* musteri* bayi pelanggan khach клиент* клієнт* покупател* "
    "заказчик* контрагент* канал* πελατ* 顧客 客户 客戶 得意先 取引先 渠道 고객 거래처 ลูกค้า عميل العميل "
    "לקוח"
)
_ITEMS = (
    "category categor* kategor* famil* item* sku* product* material* matnr part article* artik* artyk* "
    "articol* articul* artigo* produ* prodott* reference* referencia* ean gtin upc brand* marke marca "
    "marque colo?r colour farbe couleur size taille talla grosse descri* bezeichnung* designation "
    "omschrijving* tuote* nimike* towar* indeks vare* zbozi polozka cikk* termek* urun* malzeme* товар* "
    "артикул* номенклатур* προιον* 品目 品番 商品 製品 产品 物料 품목 제품"
)
_ORDERS = (
    "order* so po line document* doc invoice* entry batch lot *auftrag* bestell* beleg* commande* pedido* "
    "ordine ordini encomenda* ordre* tilaus* zamowien* objednav* rendeles* siparis* заказ 注文 受注 订单 "
    "주문"
)
# Headings of columns whose rows are parts of one demand.
PLACES_AND_CUSTOMERS = Words(f"{_SITES} {_CUSTOMERS}")
ORDERS = Words(_ORDERS)
PARTS = Words(f"{_SITES} {_CUSTOMERS} {_ITEMS} {_ORDERS}")
# Headings of columns whose rows are rival accounts of it, and of those that are so more often than not.
RIVALS = Words(
    "snapshot* vintage* cutoff* asof quantil* cuantil* kwantyl* percentil* perzentil* algorit* algoryt* "
    "method* metod* scenar* szenar* escenar* cenario* senaryo* skenaario* versie* versao versio wersja "
    "verze verzio surum revision* iteration* lag kennzahl* metric* stichtag* *prognosestand planstand "
    "верси* сценари* квантил* バージョン 版本 シナリオ 情景 分位 버전 시나리오"
)
PERHAPS_RIVALS = Words(
    "model* *modell* malli модел* モデル 模型 모델 run author planner source quelle fuente *lauf cycle* "
    "zyklus ciclo round runde stand case fall forecast* *prognos* prevision* plan estimat* statistic* "
    "variable indicat* indicador* verfahren"
)
RIVAL_VALUES = Words(
    "ets *arima* prophet theta naive snaive croston* holt* tbats xgb* lightgbm lgbm lstm deepar nbeats "
    "ensemble mean median lower upper lo hi low high best worst baseline upside downside optimist* "
    "pessimist* pesimist* ottimist* otimist* realist* niedrig hoch bajo alto baixo basso haut laag hoog "
    "niski wysoki plan actual actuals ist soll reel realise budget* presupuesto forecast fcst prognos* "
    "prognoz* prevision* previsao pronostico consensus statistical draft final прогноз факт план 予測 実績 "
    "予算 预测 实际"
)
MONEY = Words(
    "*price* *cost* revenue* turnover value margin* amount *preis* *umsatz* *wert erlos* kosten betrag "
    "prix montant valeur chiffre ca cout* precio* importe ingreso* valor* facturacion prezzo ricav* "
    "fatturato importo preco receita* faturamento prijs omzet waarde bedrag pris* omsattning* omsetning* "
    "hinta liikevaihto cena wartosc przychod* trzb* fiyat ciro tutar gelir цена выручк* стоимост* 売上 "
    "金額 単価 金额 收入 销售额 单价 매출 eur euro euros usd gbp chf jpy cny sek pln dollars"
)
UNITS = Words(
    "unit units qty quantity quantities volume pcs pieces *menge* stuck* stk absatz unites quantite* "
    "unidades cantidad* quantita pezzi quantidade* aantal stuks antal ilosc sztuki adet miktar количество "
    "штук* 数量 수량"
)
# Headings of numbers that are no demand.
FACTS = Words(
    "id no nr num number code index key row pos rank *nummer numero codigo codice kod* weight gewicht "
    "poids peso lead moq pack abc class rate share percent pct stock inventory *bestand hand unnamed"
)
TOTALS = Words(
    "total* subtotal* sum sums result overall combined consolidated aggregate all *summe *gesamt* "
    "*ergebnis alle tous toutes tout ensemble resultat* cumul todos todas resultado tutti tutte "
    "complessivo *totaal totalt summa alla sammanlagt ialt kaikki yhteensa razem suma ogołem łacznie "
    "wszyscy wszystkie celkem spolu soucet osszesen *osszeg *toplam* tumu ukupno skupaj kokku jumlah tong "
    "итог* всего все разом усього всього общо συνολο 合計 合计 小計 小计 総計 总计 總計 全体 全部 합계 "
    "소계 총계 전체 รวม المجموع الإجمالي"
)
SUMMARIES = Words("fy ytd h avg average mean year annual jahr *schnitt moyenne promedio media")
WEEKS = Words(
    "*week weeks wk cw kw *woche semaine semana settimana vecka uge uke viikko tydzien tyden tyzden het "
    "hafta saptamana недел* тижд* εβδομαδ* 週 周 주차"
)
MONTHS = Words("*month months *monat mois mes mese maand manad miesiac mesic kuukausi месяц 月")
PERIODS = Words("period* *periode okres obdobi период 期間")
QUARTERS = Words("*quarter qtr quartal trimestre kwartaal kvartal kwartał квартал")
FISCAL = Words(
    "fiscal* fisc fy financial geschaftsjahr* gj wirtschaftsjahr* exercice ejercicio boekjaar 年度"
)
STARTS = Words(
    "*start* begin* *beginn commenc* wc from von ab debut inicio inizio vanaf alkaa poczatek od начал* "
    "開始 开始"
)
ENDS = Words("end ends ending ended *ende bis fin fine fim eind* slut* koniec конец оконч* 終了 结束")
COMPASS = Words(
    "north* south* east* west* central nord* sud* ost osten mitte est ouest norte sur sul este oeste leste "
    "ovest noord zuid oost norr soder syd vast vest połnoc południe wschod zachod sever jih vychod zapad "
    "kuzey guney dogu bati север юг восток запад 東 西 南 北 东"
)
_FILLERS = Words("grand general genel sub sous of the les los las os as i gli le de des der ara")
_FIRMS = Words("gmbh ag kg ltd inc llc plc corp co sa sas sarl srl spa bv nv ab oy 株式会社 公司 emea apac")


def says_only_total(cell: Cell) -> bool:
    """'Result' and 'All of the customers', but not 'Total Energies'."""
    if cell not in TOTALS:
        return False
    return all(word in TOTALS or word in PARTS or word in _FILLERS for word in words_of(cell))


def is_place_or_customer(cell: Cell) -> bool:
    if cell in COMPASS or cell in _FIRMS or cell in PLACES_AND_CUSTOMERS:
        return True
    return bool(words_of(cell)) and unaccented(cell) in _places()


@cache
def _places() -> frozenset[str]:
    """Countries, their codes, and the cities that name time zones."""
    from zoneinfo import available_timezones

    from babel import Locale

    names = {zone.rpartition("/")[2].replace("_", " ") for zone in available_timezones() if "/" in zone}
    for locale in map(Locale.parse, _PLACE_LANGUAGES.split()):
        names.update(locale.territories, locale.territories.values())
        names.update(zone.get("city", "") for zone in locale.time_zones.values())
    return frozenset(map(unaccented, names))
