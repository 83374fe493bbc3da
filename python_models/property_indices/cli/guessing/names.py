"""What columns and values are commonly called. A name proposes a use, which the rows then test."""

import re
import unicodedata


def words(name: str) -> str:
    """A name as plain words: `Área_útil (m²)` is `area util m2`."""
    plain = _plain(name.lower().replace("#", " no ").replace("/", " per ").replace("%", " pct "))
    return " ".join(re.findall(r"[^\W_]+", plain))


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).replace("ς", "σ")
    return "".join(char for char in letters if not unicodedata.combining(char))


def _within(parts: str) -> str:
    """For scripts that put no spaces between words."""
    return rf"\w*(?:{parts})\w*"


class Words:
    """Headers reach us in lower case, so `\\w*` also finds the words within `SalePrice`."""

    def __init__(self, *patterns: str) -> None:
        self._pattern = re.compile(rf"\b(?:{_plain('|'.join(patterns))})\b")

    def __contains__(self, name: str) -> bool:
        return bool(self._pattern.search(words(name)))

    def __or__(self, other: "Words") -> "Words":
        return Words(self._pattern.pattern, other._pattern.pattern)

    def is_all_of(self, name: str) -> bool:
        return bool(self._pattern.fullmatch(words(name)))


DATE = Words(
    r"\w*date\w*|dt|\w*datum|\w*dato|\w*dags?|fecha|data|sold|closed|closing|month|period|tarih\w*",
    r"timestamp|time|quarter|ym|yearmonth|(ال)?تاريخ|ημερομηνια|дата",
    _within("년월|일자|年月|日期|時期|時点"),
)
OF_THE_DEAL = Words(
    r"sale\w*|sold\w*|clos\w+|trans\w+|deal|deed|contract\w*|complet\w+|settle\w*|purchase\w*|paid",
    r"mutation|vente|venta|venda|\w*kauf\w*|(ال)?بيع|transacao|utgdag",
    _within("계약|거래|交易|成交|取引"),
)
OTHER_DATE = Words(
    r"list\w*|buil[td]\w*|construct\w*|birth|creat\w+|updat\w+|modif\w+|export\w*|expir\w+|end",
    r"prev\w*|prior|last|report\w*|renov\w+|cancel\w*|commence\w*|download\w*|extract\w*",
    _within("해제|등기|건축|建築|建成"),
)

PRICE = Words(
    r"\w*price\w*|consideration|sold for|\w*preis|prix|precio|preco|prezzo|\w*prijs|\w*pris|cena",
    r"fiyat\w*|valeur fonciere|(ال)?سعر|(ال)?ثمن|τιμη|kaupverd|\w*sum|цена",
    _within("거래금액|매매가|總價|总价|価格|價格|价格|成交价"),
)
RENT = Words(r"(annual|monthly|yearly)?rent(al)?|loyer|\w*miete|alquiler|huur|(ال)?ايجار")
AMOUNT = Words(
    r"\w*amount|amt|\w*value|worth|paid|cost|valor|valeur|importe|montant|(ال)?قيمة|(ال)?مبلغ"
)
ASKING = Words(r"list\w*|ask\w*|guide|offer\w*|orig\w*")
PER = Words(r"per|\w*priceper\w*|p?psf|p?psm", _within("単価|單價|单价|단가"))
NOT_THE_PRICE = PER | Words(
    r"par|pro|por|sq ?ft|sq ?m|m2|ft2|unit price|meter|للمتر|المتر",
    r"assess\w*|apprais\w*|estimat\w*|\w*tax\w*|vat|duty|fees?|commission|loan|mortgage|deposit",
    r"prev\w*|prior|index|ratio|yield|change|discount|log|ln|median|average|avg|pct",
    r"provision|courtage|comision|comissao|honoraires|frais|\w*steuer|impuesto|itbi|venal|stamp",
    r"brokerage|fasteignamat\w*|brunabotamat\w*|rateable|avm|valuation|band|range|bracket",
    _within("車位總價"),
)
MONEY = PRICE | RENT | AMOUNT

SQFT = Words(r"\w*sq ?ft\w*|\w*sq feet|square ?f[eo]+t\w*|sf|ft2|\w+sf|قدم")
SQM = Words(r"\w*sq ?m|square ?met\w+|m2|qm|mq|kvm|م2|متر|τ ?μ|einflm", _within("平方公尺|平方米"))
SIZE = Words(
    r"\w*area|\w*size|surface|superficie|\w*flache|\w*oppervlakte|gla|gfa|gia|nia|bua|acre\w*",
    "(ال)?مساحة|εμβαδον|площадь",
    _within("면적|面積|面积"),
)
SIZE |= SQFT | SQM
LIVING = Words(
    r"liv\w*|tot\w*|gross|net|built\w*|building|floor|internal|covered|wohn\w*|bati\w*|carpet|construida",
    _within("전용|建物|建筑"),
)
LAND = Words(
    r"lot\w*|\w*lot|land\w*|site|parcel|terrain|terreno|grundstuck\w*|acre\w*|الارض",
    _within("土地|대지"),
)
PART = Words(
    r"garage\w*|basement|bsmt\w*|above|below|porch|deck|pool|balcon\w*|terrace|veranda\w*|garden",
    r"1st|2nd|parking",
    _within("車位|陽台|附屬"),
)

ID = Words(
    r"id|ids|ref|reference|no|nr|num|number|key|uuid|guid|serial|mls\w*|identifier|رقم|faerslunumer|編號|编号",
    r"(sale|deal|record|trans\w*|listing|row|object|unique|doc\w*|deed|legal)(id|no|ref\w*|num\w*)",
)
COUNTER = Words(r"no|nr|n|s per n|sr|sl|sn|seq\w*|row\w*|line|index|unnamed|counter|번호|순번|序号")
PROPERTY_ID = Words(
    r"(prop\w*|parcel|title|folio|home) ?(id|no|number|ref|key)|unit ?id",
    "pinx?|pid|apn|uprn|parcel|house ?id|bbl|fastnum",
)
DOOR = Words(
    r"(property )?(unit|apto?|apartment|flat|door|suite|saon|complemento)( ?(no|nr|num|number))?"
)
HOUSE_NUMBER = Words(
    r"(property )?(house|street|st|building|civic|address|addr|lot|plot|block) ?(no|nr|num|number)",
    r"(tax )?lot|paon|number|numero|num|hausn(umme)?r|huisn(umme)?r|no voie|adresse numero|civico",
    "번지|본번|부번",
)
STREET = Words(r"(property )?street( ?name)?|road|strasse|straat|calle|rue|voie|logradouro|도로명")
ADDRESS = Words(
    r"\w*address|addr|adresse|direccion|anschrift|(ال)?عنوان|endereco|heimilisfang",
    _within("門牌|地址"),
)
LATITUDE = Words("lat|latitude|lattitude")
LONGITUDE = Words("lon|lng|long|longitude|longtitude")
COORDINATE = Words(r"x|y|easting|northing|\w*coord\w*|lat|lon|lng|long|latitude|longitude")

REGION = Words(
    "region|state|province|county|emirate|governorate|bundesland|prefecture|regionname|都道府県名?"
)
CITY = Words(
    "(property)?city|town|municipality|ville|commune|stadt|ort|ciudad|cidade|(ال)?مدينة|πολη|sveitarfelag|kommune|gemeente|municipio|시군구|市区町村名?|鄉鎮市區"
)
COMMUNITY = Words(
    r"community|\w*neighbou?rhood|nbhd|\w*district|suburb|locality|location|submarket|borough|ward",
    r"area|zone|quarter|quartier|stadtteil|bezirk|barrio|bairro|(ال)?حي|(ال)?منطقة|περιοχη|地区名|법정동|단지명",
)
POSTCODE = Words(r"zip ?\w*|post ?code|postal ?\w*|plz|postnr|cep")
PLACE = REGION | CITY | COMMUNITY | POSTCODE | STREET
PLACE |= Words(r"project|development|estate|subdivision|tract|township|map square")
KIND = Words(
    r"category|(prop\w*|use|home|house|building|bldg|dwelling|unit|asset|flat) ?(type|class|kind)",
    r"objektart|type (de )?(bien|local)|tipo|نوع العقار|land ?use|tegund|種類|建物型態",
)
ANY_KIND = Words("type|kind|typ|art|use|usage|(ال)?نوع|τυπος")

SALE_VALUE = Words("sales?|sold|sell|resale|purchase|buy|for sale|vente|venta|verkauf|kauf|بيع")
RENT_VALUE = Words("rent|rental|rented|lease|leased|let|letting|to let|for rent|miete|ايجار")

TIME = Words(
    r"(sale)?(year|yr|month|mo|quarter|qtr|week|days?)(sold)?|dom|season|time|period|jahr|계약일"
)
OF_THE_BUILDING = Words(
    r"\w*buil[td]\w*|constr\w+|renov\w+|remod\w+|age|old|lease\w*|baujahr|byggar",
    _within("건축|建築|建成"),
)
NOT_THE_PROPERTY = Words(
    r"agen[tc]\w*|broker\w*|buyer\w*|seller\w*|vendor|purchaser|owner|grant(or|ee)|tenant|phone",
    r"e ?mail|url|link|notes?|comments?|remarks?|description|source|currency|makler",
    "sellerg|備註|중개사소재지",
)
FEATURE = Words(
    r"\w*rooms?|beds?|bedroom\w*|\w*baths?|bathroom\w*|floors?|stor(e?y|ies)|level|cars?|garage\w*",
    r"parking|condition|quality|grade|zimmer|pieces|kamers|habitaciones|quartos|fjherb|층|房",
)
FEATURE |= SIZE | OF_THE_BUILDING
NO_FEATURE = ID | PROPERTY_ID | COUNTER | COORDINATE | TIME | HOUSE_NUMBER

YEAR = Words(r"\w*year\w*|yr\w*|\w*jahr|annee|ano|anno|jaar|rok|\w*년도?|\w*年")
MONTH = Words(r"\w*month\w*|mo|mosold|mon|mth|monat|mois|mes|mese|maand|\w*월|\w*月")
DAY = Words(r"day|saleday|tag|jour|dia|giorno|dag|\w*일|\w*日")
QUARTER = Words(r"quarter|qtr|q|quartal|trimestre|kwartaal")
MONTHLY = Words(r"month\w*|pcm|mensuel|monat\w*|mensual")
# What a price's name may say that its numbers count in.
SCALES = {
    10_000_000: Words("crores?|cr"),
    1_000_000: Words("millions?|mn|mio", _within("百万|백만")),
    100_000: Words("lakhs?|lacs?"),
    10_000: Words("10 000|10000|10k", _within("만원|万元?|萬元?|万円")),
    1_000: Words(
        "thousands?|1 ?000s?|000s?|k(eur|usd|gbp|chf)?|kaupverd", _within("천원|千元|千円")
    ),
}
UNIT = Words(r"units?|uom|type|measure\w*|einheit|unite")
# In square metres, as a column beside the area may write them.
AREA_UNITS = {
    1.0: Words("m|m2|sq ?m|square met(re|er)s?"),
    10_000.0: Words("h|ha|hectares?"),
    0.09290304: Words("f|sf|ft2?|sq ?ft|square f[eo]+t"),
    0.83612736: Words("yd2|sq ?y(ar)?ds?|square yards?"),
    4046.8564224: Words("a|ac|acres?"),
}

# Columns that say yes, or hold anything, where a sale is no market sale of one property.
NOT_MARKET = Words(
    r"(not|non) ?(full )?(market|arms? ?s? ?length|use|usable|qualified)|unqualified|invalid",
    r"cancel\w*|distress\w*|foreclos\w*|related|is ?gift|multi(ple)? ?(sale|parcel)s?|sale filter",
    "onothaefur|取引の事情等",
    _within("해제"),
)
MARKET = Words(
    r"(is ?)?arms? ?s? ?length\w*|qualif\w+|qual code|valid(ity)?|usable|(full|open) market",
    r"market (sale|transaction|deal)|good sale",
)
MARKET_VALUE = Words(r"q|qualified|valid( sale)?|arms? ?s? ?length( sale)?|market( sale)?|normal")
NOT_MARKET_VALUE = Words(
    r"(family|intra ?family|related part(y|ies)|forced|short|sheriff s|tax|distress\w*|bank)"
    r"( (sale|transfer|deed))?|foreclos\w*( sale)?|reo|gift( deed)?|donation|inheritance",
    r"quit ?claim( deed)?|abnorml|abnormal|(non|not) ?(market|arms? ?s? ?length|valid|qualified).*",
    r"unqualified|invalid|exchange|echange|expropriation|adjudication|cancell?ed",
    r"(\d+ )?(arrematacao|doacao|permuta|adjudicacao|schenkung|zwangsversteigerung)( .*)?",
)
ABOUT_THE_SALE = Words(r"\w*sale\w*|deed\w*|trans\w+|instrument|nature\w*|status|reason|terms|deal")
STATUS = Words(r"\w*status|action|operation|change|op")
