from builds import load, write_config, write_csv

# An address and its region, then its street and town.
ADDRESSES = [
    ("14 Elm Rd", "", "elm road", None),
    ("Apt 2, 14 ELM ROAD", "", "elm road", None),
    ("9 Elm Road, Apt. No. 2", "", "elm road", None),
    ("Flat 1/23 Elm Rd., Naas, Co. Kildare, W91 X2Y3", "Kildare", "elm road", "naas"),
    ("No.12a, Elm Road, Naas Co Kildare, Ireland", "", "elm road", "naas"),
    ("Apt3 Block C The Maltings, Bray, WICKLOW", "Wicklow", "the maltings", "bray"),
    ("Apt 3, The Maltings, Mill Road, Bray", "Wicklow", "the maltings", "bray"),
    ("7 Oak Lawn, Bray Wicklow", "County Wicklow", "oak lawn", "bray"),
    ("7 Oak Lawn, Cork Road, Waterford", "Waterford", "oak lawn", "waterford"),
    ("7 Oak Lawn, Dublin 6W", "Dublin", "oak lawn", "dublin 6w"),
    ("7 Oak Lawn, Howth, Dublin 13", "Dublin", "oak lawn", "howth"),
    ("'Ashleigh', Dublin Road, Navan", "Meath", "dublin road", "navan"),
    ("Rock Cottage, Derryleary, Schull", "Cork", "derryleary", "schull"),
    ("Cloonloo, County Sligo", "Sligo", "cloonloo", None),
    ("3 Páirc Mhór, Dún Laoghaire", "Dublin", "pairc mhor", "dun laoghaire"),
    ("5 St. John's St, Bury St Edmunds, IP33 1SQ", "", "saint johns street", "bury saint edmunds"),
    ("5 SAINT JOHNS STREET\nYork\nNorth Yorkshire", "", "saint johns street", "york"),
    ("Ground Floor Flat, Mill House, 12-14 Elm Rd, Reading RG1 1AA", "", "elm road", "reading"),
    ("FLAT 3, 12, ELM ROAD, RG1 1AA", "", "elm road", None),
    ("14 Elm Road West Reading RG11AA", "", "elm road west", "reading"),
    ("2 Block Road, Portlaoise", "Laois", "block road", "portlaoise"),
    ("1200 W 42nd St #4, New York, NY 10036-1234, USA", "", "w 42nd street", "new york"),
    ("100 5th Ave, Toronto ON M5V 2T6", "", "5th avenue", "toronto"),
    ("3/14 Smith St, Newtown NSW 2042", "", "smith street", "newtown"),
    ("Hauptstraße 12a, 10115 Berlin", "Berlin", "hauptstrasse", "berlin"),
    ("8 rue de la Paix, 78170 La Celle", "", "rue de la paix", "la celle"),
    ("Damrak 1, 1012 LG Amsterdam", "", "damrak", "amsterdam"),
    ("Apt 4", "", None, None),
    ("12", "", None, None),
    ("n/a", "Cork", None, None),
    ("", "Cork", None, None),
]


def test_an_address_gives_its_street_and_its_town(tmp_path):
    rows = [
        {"date": "2020-01-01", "price": 1, "address": address, "region": region}
        for address, region, *_ in ADDRESSES
    ]
    write_csv(tmp_path / "sales.csv", rows)
    derive = {"building": "street_of(address)", "city": "town_of(address)"}
    write_config(tmp_path, derive=derive, indices=[{"id": "a", "method": "hedonic"}])

    found = load(tmp_path).sql("select building, city from records order by record_key").fetchall()

    assert [(*one[:2], *two) for one, two in zip(ADDRESSES, found, strict=True)] == ADDRESSES
