# Ejari's leases, from the Dubai Land Department's website. See docs/families/dubai-commercial.md.
recognise:
  - has: [registration_date, start_date, version_en, annual_amount]
optional: [actual_area, prop_type_en, prop_sub_type_en, usage_en, area_en, project_en,
           is_free_hold_en, total_properties]
usual_day_first: true
usual_decimal: "."
columns:
  date: start_date
  reported_date: registration_date
  price: annual_amount
  area_sqm: actual_area
  property_type: prop_type_en
  subtype: prop_sub_type_en
  usage: usage_en
  community: area_en
  project: project_en
constants: {source: ejari, market: dubai, city: Dubai, currency: AED, deal: rent, evidence: closed}
derive:
  # Ejari writes 0 or 1 for an area that it doesn't know.
  area_sqm: case when area_sqm > 1 then area_sqm end
  # The website gives no id. This one lets downloads overlap.
  record_id: >-
    try(concat_ws('|', reported_date, date, community, project, subtype, usage, version_en,
    try(round(area_sqm)), round(price)))
  is_renewal: starts_with(version_en, 'renew')
  is_single_property: try(total_properties <= 1)
  is_freehold: starts_with(is_free_hold_en, 'free')
is_lot: "false"
numbered_ids: true
