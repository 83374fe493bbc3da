# Ejari's leases, from Dubai Pulse. See docs/families/dubai-commercial.md.
recognise:
  - has: [contract_id, contract_start_date, annual_amount]
optional: [actual_area, ejari_bus_property_type_en, ejari_property_type_en, property_usage_en,
           area_name_en, project_name_en, ejari_property_sub_type_en, is_free_hold,
           contract_reg_type_en, no_of_prop, line_number]
usual_day_first: true
usual_decimal: "."
columns:
  record_id: contract_id
  date: contract_start_date
  price: annual_amount
  area_sqm: actual_area
  property_type: ejari_bus_property_type_en
  subtype: ejari_property_type_en
  usage: property_usage_en
  community: area_name_en
  project: project_name_en
  rooms: ejari_property_sub_type_en
  is_freehold: is_free_hold
constants: {source: ejari, market: dubai, city: Dubai, currency: AED, deal: rent, evidence: closed}
derive:
  # Ejari writes 0 or 1 for an area that it doesn't know.
  area_sqm: case when area_sqm > 1 then area_sqm end
  is_renewal: starts_with(contract_reg_type_en, 'renew')
  is_single_property: try(no_of_prop <= 1)
is_lot: try(line_number + 0) is null and try(no_of_prop > 1)
part: try(line_number + 0)
