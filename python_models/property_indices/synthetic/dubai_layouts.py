"""Sales and leases as the Dubai Land Department lays them out, in Pulse and on its website."""

from dataclasses import dataclass
from datetime import date, timedelta

from property_indices.synthetic.dubai_places import MARKETING_NAMES
from property_indices.synthetic.files import Row

_PULSE_HEADER = """
    transaction_id procedure_id trans_group_id trans_group_ar trans_group_en procedure_name_ar
    procedure_name_en instance_date property_type_id property_type_ar property_type_en
    property_sub_type_id property_sub_type_ar property_sub_type_en property_usage_ar
    property_usage_en reg_type_id reg_type_ar reg_type_en area_id area_name_ar area_name_en
    building_name_ar building_name_en project_number project_name_ar project_name_en
    master_project_en master_project_ar nearest_landmark_ar nearest_landmark_en
    nearest_metro_ar nearest_metro_en nearest_mall_ar nearest_mall_en rooms_ar rooms_en
    has_parking procedure_area actual_worth meter_sale_price rent_value meter_rent_price
    no_of_parties_role_1 no_of_parties_role_2 no_of_parties_role_3
"""
_EJARI_HEADER = """
    contract_id contract_reg_type_id contract_reg_type_en contract_start_date contract_end_date
    contract_amount annual_amount no_of_prop line_number is_free_hold
    ejari_bus_property_type_id ejari_bus_property_type_en ejari_property_type_id
    ejari_property_type_en ejari_property_sub_type_id ejari_property_sub_type_en
    property_usage_en project_number project_name_en master_project_en area_id area_name_en
    actual_area nearest_landmark_en nearest_metro_en nearest_mall_en tenant_type_id
    tenant_type_en
"""
_WEBSITE_HEADER = """
    TRANSACTION_NUMBER INSTANCE_DATE GROUP_EN PROCEDURE_EN IS_OFFPLAN_EN IS_FREE_HOLD_EN USAGE_EN
    AREA_EN PROP_TYPE_EN PROP_SB_TYPE_EN TRANS_VALUE PROCEDURE_AREA ACTUAL_AREA ROOMS_EN PARKING
    NEAREST_METRO_EN NEAREST_MALL_EN NEAREST_LANDMARK_EN TOTAL_BUYER TOTAL_SELLER
    MASTER_PROJECT_EN PROJECT_EN
"""
_EJARI_WEBSITE_HEADER = """
    REGISTRATION_DATE START_DATE END_DATE VERSION_EN AREA_EN CONTRACT_AMOUNT ANNUAL_AMOUNT
    IS_FREE_HOLD_EN ACTUAL_AREA PROP_TYPE_EN PROP_SUB_TYPE_EN ROOMS USAGE_EN NEAREST_METRO_EN
    NEAREST_MALL_EN NEAREST_LANDMARK_EN PARKING TOTAL_PROPERTIES MASTER_PROJECT_EN PROJECT_EN
"""
PULSE_COLUMNS = _PULSE_HEADER.split()
WEBSITE_COLUMNS = _WEBSITE_HEADER.split()
EJARI_COLUMNS = _EJARI_HEADER.split()
EJARI_WEBSITE_COLUMNS = _EJARI_WEBSITE_HEADER.split()

PROPERTY_TYPE_IDS = {"Land": 1, "Building": 2, "Unit": 3, "Villa": 4}
# Each group's name in Pulse and on the website.
GROUPS = {1: ("Sales", "Sales"), 2: ("Mortgages", "Mortgage"), 3: ("Gifts", "Gifts")}


@dataclass(frozen=True)
class Procedure:
    group: int
    number: int
    name: str


SELL = Procedure(1, 11, "Sell")
OFF_PLAN = Procedure(1, 102, "Sell - Pre registration")
DELAYED_SELL = Procedure(1, 41, "Delayed Sell")
LEASE_TO_OWN = Procedure(1, 110, "Lease to Own Registration")
LEASE_TO_OWN_FINANCE = Procedure(2, 110, "Lease to Own Registration")
MORTGAGE = Procedure(2, 13, "Mortgage Registration")
PORTFOLIO_MORTGAGE = Procedure(2, 43, "Portfolio Mortgage Registration")
GIFT = Procedure(3, 9, "Grant")


@dataclass(frozen=True, slots=True)
class Transaction:
    serial: int
    procedure: Procedure
    day: date
    price: int
    area_sqm: float
    community: str
    property_type: str
    subtype: str
    usage: str
    building: str = ""
    rooms: str = ""
    has_parking: bool = False
    is_freehold: bool = True
    share: float = 1.0

    @property
    def record_id(self) -> str:
        return f"{self.procedure.group}-{self.procedure.number}-{self.day.year}-{self.serial}"

    def pulse_row(self) -> Row:
        is_off_plan = self.procedure == OFF_PLAN
        return {
            "transaction_id": self.record_id,
            "procedure_id": self.procedure.number,
            "trans_group_id": self.procedure.group,
            "trans_group_en": GROUPS[self.procedure.group][0],
            "procedure_name_en": self.procedure.name,
            "instance_date": f"{self.day:%d-%m-%Y}",
            "property_type_id": PROPERTY_TYPE_IDS[self.property_type],
            "property_type_en": self.property_type,
            "property_sub_type_en": self.subtype,
            "property_usage_en": self.usage,
            "reg_type_id": int(not is_off_plan),
            "reg_type_en": "Off-Plan Properties" if is_off_plan else "Existing Properties",
            "area_name_en": self.community,
            "building_name_en": self.building,
            "project_name_en": self.building,
            "master_project_en": MARKETING_NAMES.get(self.community, ("", ""))[0],
            "rooms_en": self.rooms,
            "has_parking": int(self.has_parking),
            "procedure_area": self.area_sqm,
            "actual_worth": self.price,
            "meter_sale_price": round(self.price / self.area_sqm, 2),
            "no_of_parties_role_1": 1,
            "no_of_parties_role_2": 1,
            "no_of_parties_role_3": 0,
        }

    def website_row(self) -> Row:
        return {
            "TRANSACTION_NUMBER": f"{self.procedure.number}-{self.serial}-{self.day.year}",
            "INSTANCE_DATE": f"{self.day} 10:30:00",
            "GROUP_EN": GROUPS[self.procedure.group][1],
            "PROCEDURE_EN": "Sale" if self.procedure == SELL else self.procedure.name,
            "IS_OFFPLAN_EN": "Off-Plan" if self.procedure == OFF_PLAN else "Ready",
            "IS_FREE_HOLD_EN": _tenure(self.is_freehold),
            # The website says so of offices and shops too.
            "USAGE_EN": "Residential",
            "AREA_EN": MARKETING_NAMES.get(self.community, ("", self.community))[1],
            "PROP_TYPE_EN": self.property_type,
            "PROP_SB_TYPE_EN": self.subtype,
            "TRANS_VALUE": self.price,
            "PROCEDURE_AREA": self.area_sqm,
            "ACTUAL_AREA": round(self.area_sqm / self.share, 2),
            "ROOMS_EN": self.rooms,
            "PARKING": "B1-01" if self.has_parking else "",
            "TOTAL_BUYER": 0,
            "TOTAL_SELLER": 0,
            "PROJECT_EN": self.building,
        }


@dataclass(frozen=True, slots=True)
class Lease:
    serial: int
    start: date
    annual_rent: int
    area_sqm: float
    community: str
    subtype: str
    rooms: str
    usage: str
    project: str = ""
    is_new: bool = True
    properties: int = 1
    line: int = 1

    @property
    def property_type(self) -> str:
        return "Villa" if self.subtype == "Villa" else "Unit"

    @property
    def end(self) -> date:
        return self.start + timedelta(days=364)

    def pulse_row(self) -> Row:
        return {
            "contract_id": f"SYN{self.serial:07}",
            "contract_reg_type_id": 1 if self.is_new else 2,
            "contract_reg_type_en": "New" if self.is_new else "Renew",
            "contract_start_date": f"{self.start:%d-%m-%Y}",
            "contract_end_date": f"{self.end:%d-%m-%Y}",
            "contract_amount": self.annual_rent,
            "annual_amount": self.annual_rent,
            "no_of_prop": self.properties,
            "line_number": self.line,
            "is_free_hold": 1,
            "ejari_bus_property_type_en": self.property_type,
            "ejari_property_type_en": self.subtype,
            "ejari_property_sub_type_en": self.rooms,
            "property_usage_en": self.usage,
            "project_name_en": self.project,
            "master_project_en": MARKETING_NAMES.get(self.community, ("", ""))[0],
            "area_name_en": self.community,
            "actual_area": self.area_sqm,
            "tenant_type_id": 1,
            "tenant_type_en": "Person",
        }

    def website_row(self) -> Row:
        return {
            "REGISTRATION_DATE": f"{self.start + timedelta(days=3)} 10:30:00",
            "START_DATE": f"{self.start} 00:00:00",
            "END_DATE": f"{self.end} 00:00:00",
            "VERSION_EN": "New" if self.is_new else "Renewed",
            "AREA_EN": self.community,
            "CONTRACT_AMOUNT": self.annual_rent,
            "ANNUAL_AMOUNT": self.annual_rent,
            "IS_FREE_HOLD_EN": _tenure(True),
            "ACTUAL_AREA": self.area_sqm,
            "PROP_TYPE_EN": self.property_type,
            "PROP_SUB_TYPE_EN": self.subtype,
            "USAGE_EN": self.usage,
            "TOTAL_PROPERTIES": self.properties,
            "PROJECT_EN": self.project,
        }


def _tenure(is_freehold: bool) -> str:
    return "Free Hold" if is_freehold else "Non Free Hold"
