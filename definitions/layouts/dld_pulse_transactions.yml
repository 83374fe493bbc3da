# The Dubai Land Department's transactions, from Dubai Pulse. See docs/families/dubai-commercial.md.
recognise:
  - has: [transaction_id, instance_date, procedure_name_en, actual_worth, procedure_area]
optional: [trans_group_en, reg_type_en, property_type_en, property_sub_type_en, property_usage_en,
           area_name_en, building_name_en, project_name_en, rooms_en]
usual_day_first: true
usual_decimal: "."
columns:
  record_id: transaction_id
  date: instance_date
  price: actual_worth
  area_sqm: procedure_area
  procedure: procedure_name_en
  property_type: property_type_en
  subtype: property_sub_type_en
  usage: property_usage_en
  community: area_name_en
  building: building_name_en
  project: project_name_en
  rooms: rooms_en
constants: {source: dld, market: dubai, city: Dubai, currency: AED, deal: sale}
derive:
  is_off_plan: coalesce(starts_with(reg_type_en, 'off'), procedure like '%pre%registration%')
  evidence: case when is_off_plan then 'oqood' else 'title_deed' end
  procedure_group: >-
    coalesce(
      case left(trans_group_en, 4)
        when 'sale' then 'sales' when 'mort' then 'mortgages' when 'gift' then 'gifts'
      end,
      case split_part(record_id, '-', 1)
        when '1' then 'sales' when '2' then 'mortgages' when '3' then 'gifts'
      end
    )
# Each unit of a portfolio repeats the portfolio's number, and many are alike in every column.
is_lot: contains(procedure, 'portfolio')
part: case when contains(procedure, 'portfolio') then concat(try(area_sqm), '|', try(price)) end
