# HM Land Registry's Price Paid Data, for England and Wales. See docs/guides/uk.md.
recognise:
  # The complete, yearly and monthly files.
  - header: [unique_id, price_paid, deed_date, postcode, property_type, new_build, estate_type,
             paon, saon, street, locality, town, district, county, transaction_category,
             record_status]
    first_row: {unique_id: &id '\{?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\}?', record_status: '[acd]'}
  # The same, from before category B was published.
  - header: [unique_id, price_paid, deed_date, postcode, property_type, new_build, estate_type,
             paon, saon, street, locality, town, district, county, record_status]
    first_row: {unique_id: *id, record_status: '[acd]'}
  # The search page's download, which has SAON before PAON: with its header, and without.
  - has: [unique_id, price_paid, deed_date, postcode, property_type, paon, saon]
    gives_way: true
    header: &search [unique_id, price_paid, deed_date, postcode, property_type, new_build,
                     estate_type, saon, paon, street, locality, town, district, county,
                     transaction_category, linked_data_uri]
  - header: *search
    first_row: {unique_id: *id, linked_data_uri: 'http.*'}
optional: [transaction_category, record_status]
editions: true
usual_day_first: true
usual_decimal: "."
columns:
  date: deed_date
  price: price_paid
  record_status: record_status
  category: property_type
  tenure: estate_type
  city: district
  region: county
constants: {market: uk, currency: GBP}
values:
  category: {D: detached, S: semi_detached, T: terraced, F: flat, O: other}
  tenure: {F: freehold, L: leasehold, U: null}
derive:
  # The search page leaves out the braces.
  record_id: case when left(unique_id, 1) = '{' then unique_id else '{' || upper(unique_id) || '}' end
  property_id: upper(postcode || '|' || paon || '|' || coalesce(saon, ''))
  address: concat_ws(', ', saon, paon, street, postcode)
  community: upper(regexp_extract(postcode, '^\S+ \d'))
  is_flat: property_type = 'F'
  is_new: new_build = 'Y'
  arms_length: transaction_category = 'A'
