# The Dubai Land Department's transactions, from its website. See docs/families/dubai-commercial.md.
recognise:
  - has: [transaction_number, instance_date, group_en, procedure_en, trans_value, procedure_area]
  # The same download, with the labels of the page's table for a header.
  - name: dld_labelled_transactions
    has: [transaction number, transaction date, transaction type, transaction sub type, amount,
          transaction size (sq.m)]
    names:
      transaction_number: transaction number
      instance_date: transaction date
      trans_value: amount
      procedure_area: transaction size (sq.m)
      procedure_en: transaction sub type
      prop_type_en: property type
      prop_sb_type_en: property sub type
      usage_en: usage
      area_en: area
      project_en: project
      rooms_en: room(s)
      group_en: transaction type
      is_offplan_en: registration type
      is_free_hold_en: is free hold?
      actual_area: property size (sq.m)
optional: [is_offplan_en, is_free_hold_en, actual_area, parking, property_id, prop_type_en,
           prop_sb_type_en, usage_en, area_en, project_en, rooms_en]
usual_day_first: true
usual_decimal: "."
columns:
  record_id: transaction_number
  date: instance_date
  price: trans_value
  area_sqm: procedure_area
  procedure: procedure_en
  property_type: prop_type_en
  subtype: prop_sb_type_en
  usage: usage_en
  community: area_en
  project: project_en
  rooms: rooms_en
constants: {source: dld, market: dubai, city: Dubai, currency: AED, deal: sale}
derive:
  is_off_plan: coalesce(starts_with(is_offplan_en, 'off'), procedure like '%pre%registration%')
  evidence: case when is_off_plan then 'oqood' else 'title_deed' end
  procedure_group: >-
    case left(group_en, 4)
      when 'sale' then 'sales' when 'mort' then 'mortgages' when 'gift' then 'gifts'
    end
  # The website's 102-1-2023 is procedure, serial and year. Pulse's is 1-102-2023-1.
  record_id: >-
    case
      when record_id like '%-%-____' then concat_ws(
        '-', case procedure_group when 'sales' then '1' when 'mortgages' then '2' when 'gifts' then '3' end,
        split_part(record_id, '-', 1), split_part(record_id, '-', 3), split_part(record_id, '-', 2)
      )
      else record_id
    end
  is_freehold: starts_with(is_free_hold_en, 'free')
  # The website writes Residential by default, for offices and plots too, so it says nothing.
  usage: nullif(usage, 'residential')
  # The two areas are rounded apart, so a hair's difference is no share.
  is_part_sale: try(area_sqm < 0.99 * actual_area)
  # Sales that share a placeholder would pass for resales of one property.
  property_id: nullif(property_id, '0')
  # The column holds the bays' numbers, or how many there are.
  has_parking: coalesce(parking, '0') not in ('0', '0.0')
# Each unit of a portfolio repeats the portfolio's number, and many are alike in every column.
is_lot: contains(procedure, 'portfolio')
part: case when contains(procedure, 'portfolio') then concat(try(area_sqm), '|', try(price)) end
