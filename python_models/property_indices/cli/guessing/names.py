"""What columns and values are commonly called. Each pattern matches whole words of a name."""

import re
import unicodedata


def words(name: str) -> str:
    """A name as plain words: `Área_útil (m²)` is `area util m2`."""
    letters = unicodedata.normalize("NFKD", name.lower().replace("#", " no ").replace("/", " per "))
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", plain))


class Words:
    """Headers reach us in lower case, so `\\w*` also finds the words within `SalePrice`."""

    def __init__(self, *patterns: str) -> None:
        self._pattern = re.compile(rf"\b(?:{'|'.join(patterns)})\b")

    def __contains__(self, name: str) -> bool:
        return bool(self._pattern.search(words(name)))

    def is_all_of(self, name: str) -> bool:
        return bool(self._pattern.fullmatch(words(name)))


DATE = Words(
    r"\w*date\w*|dt|\w*datum|fecha|data|sold|closed|closing|month|period", "(ال)?تاريخ|ημερομηνια"
)
OF_THE_DEAL = Words(
    r"sale\w*|sold\w*|clos\w+|trans\w+|deal|deed|contract\w*|complet\w+|settle\w*|purchase\w*|paid",
    r"mutation|vente|venta|venda|\w*kauf\w*|(ال)?بيع",
)
OTHER_DATE = Words(
    r"list\w*|buil[td]\w*|construct\w*|birth|creat\w+|updat\w+|modif\w+|export\w*|expir\w+|end",
    r"prev\w*|prior|last|report\w*|renov\w+",
)

PRICE = Words(
    r"\w*price\w*|consideration|sold for|\w*preis|prix|precio|preco|prezzo|\w*prijs|\w*pris|cena",
    r"fiyat\w*|valeur fonciere|(ال)?سعر|(ال)?ثمن|τιμη",
)
RENT = Words(r"(annual|monthly|yearly)?rent(al)?|loyer|\w*miete|alquiler|huur|(ال)?ايجار")
AMOUNT = Words(
    r"\w*amount|amt|\w*value|worth|paid|cost|valor|valeur|importe|montant|(ال)?قيمة|(ال)?مبلغ"
)
ASKING = Words(r"list\w*|ask\w*|guide|offer\w*|orig\w*")
BAND = Words("band|range|bracket")
NOT_THE_PRICE = Words(
    r"per|par|pro|por|\w*priceper\w*|p?psf|p?psm|sq ?ft|sq ?m|m2|ft2|unit price|meter|للمتر|المتر",
    r"assess\w*|apprais\w*|estimat\w*|\w*tax\w*|vat|duty|fees?|commission|loan|mortgage|deposit",
    r"prev\w*|prior|index|ratio|yield|change|discount|log|ln|median|average|avg",
)

SQFT = Words(r"\w*sq ?ft\w*|\w*sq feet|square ?f[eo]+t\w*|sf|ft2|\w+sf|قدم")
SQM = Words(r"\w*sq ?m|square ?met\w+|m2|qm|mq|kvm|م2|متر|τ ?μ")
SIZE = Words(
    r"\w*area|\w*size|surface|superficie|\w*flache|\w*oppervlakte|gla|gfa|gia|nia|bua|acre\w*",
    "(ال)?مساحة|εμβαδον",
)
LIVING = Words(r"liv\w*|tot\w*|gross|net|built\w*|building|floor|internal|covered|wohn\w*|bati\w*")
LAND = Words(r"lot\w*|\w*lot|land\w*|site|parcel|terrain|terreno|grundstuck\w*|acre\w*|الارض")
PART = Words(
    r"garage\w*|basement|bsmt\w*|above|below|porch|deck|pool|balcon\w*|terrace|veranda\w*|garden",
    r"1st|2nd|parking",
)

ID = Words(r"id|ids|ref|reference|no|nr|num|number|key|uuid|guid|serial|mls\w*|identifier|رقم")
GLUED_ID = Words(r"(sale|deal|record|trans\w*|listing|row|object)(id|no|ref|number)|index|unnamed")
PROPERTY_ID = Words(
    r"(prop\w*|parcel|title|folio|home) ?(id|no|number|ref|key)|unit ?id",
    "pinx?|pid|apn|uprn|parcel",
)
DOOR = Words("unit|apt|apartment|flat|door|suite")
ADDRESS = Words(r"\w*address|addr|adresse|direccion|anschrift|(ال)?عنوان")
LATITUDE = Words("lat|latitude|lattitude")
LONGITUDE = Words("lon|lng|long|longitude|longtitude")
COORDINATE = Words(r"x|y|easting|northing|\w*coord\w*|lat|lon|lng|long|latitude|longitude")

REGION = Words("region|state|province|county|emirate|governorate|bundesland")
CITY = Words("city|town|municipality|ville|commune|stadt|ort|ciudad|cidade|(ال)?مدينة|πολη")
COMMUNITY = Words(
    r"community|neighbou?rhood|nbhd|district|suburb|locality|location|submarket|borough|ward|area",
    r"zone|quarter|quartier|stadtteil|bezirk|barrio|bairro|(ال)?حي|(ال)?منطقة|περιοχη",
)
POSTCODE = Words(r"zip\w*|post ?code|postal\w*|plz")
CODE = Words(r"code|cd|type|class|zoning|tract|sector|block|style|category")
KIND = Words(
    r"category|(prop\w*|use|home|house|building|bldg|dwelling|unit|asset|flat) ?(type|class|kind)",
    r"objektart|type (de )?(bien|local)|tipo|نوع العقار",
)
ANY_KIND = Words("type|kind|typ|art|use|usage|(ال)?نوع|τυπος")

SALE_VALUE = Words("sales?|sold|sell|resale|purchase|buy|for sale|vente|venta|verkauf|kauf|بيع")
RENT_VALUE = Words("rent|rental|rented|lease|leased|let|letting|to let|for rent|miete|ايجار")

TIME = Words(r"(sale)?(year|yr|month|mo|quarter|qtr|week|days?)(sold)?|dom|season|time|period|jahr")
OF_THE_BUILDING = Words(r"\w*buil[td]\w*|constr\w+|renov\w+|remod\w+|age|old|lease\w*|baujahr")
NOT_THE_PROPERTY = Words(
    r"agen[tc]\w*|broker\w*|buyer\w*|seller\w*|vendor|purchaser|owner|grant(or|ee)|tenant|phone",
    r"e ?mail|url|link|notes?|comments?|remarks?|description|source|currency|makler",
)
DISTANCE = Words(r"dist|distance\w*|km|miles?|min(ute)?s?|density|population|score|rank")
