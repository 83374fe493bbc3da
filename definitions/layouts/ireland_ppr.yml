# The Property Services Regulatory Authority's Residential Property Price Register.
# See docs/guides/ireland.md.
recognise:
  - has: [date of sale*, county, price*, not full market price, vat exclusive]
    gives_way: true
optional: [address, eircode, property size description, flat_vat_percent, street, town, is_flat]
usual_day_first: true
usual_decimal: "."
columns:
  date: date of sale*
  # The euro sign in this name is often damaged.
  price: price*
  property_id: eircode
  region: county
constants: {market: ireland, currency: EUR}
joins:
  - {file: ireland_vat.csv, keys: [], valid_from: valid_from}
derive:
  # The register has no id. This one is made before VAT is added, so no rate can change it.
  record_id: >-
    try(date || '|' || upper(region) || '|'
    || trim(regexp_replace(upper(address), '[^A-Z0-9]+', ' ', 'g')) || '|' || round(price))
  # Only its address tells a flat. "Block C" does, and "Block Road" doesn't.
  is_flat: >-
    coalesce(try(is_flat), regexp_matches(
      lower(address),
      '(^|[^a-z])(ap+[art]+e?ments?|ap+ts?|flats?|[aá]ras[aá]i?n|penthouse|floor|(block|blk)[ .]*([0-9]+|[a-z]))([^a-z]|$)'
    ))
  street: coalesce(street, street_of(address))
  town: coalesce(town, town_of(address, region))
  price: >-
    case
      when not coalesce("vat exclusive", false) then price
      when is_flat then price + price * coalesce(flat_vat_percent, vat_percent) / 100
      else price + price * vat_percent / 100
    end
  arms_length: not "not full market price"
  # Some descriptions are in Irish.
  is_new: regexp_matches("description of property", '^new | nua$', 'i')
  size_band: >-
    case
      when "property size description" like '%38%125%' then '38 to 125 sqm'
      when "property size description" like '%125%' then '125 sqm or more'
      when "property size description" like '%38%' then 'under 38 sqm'
    end
numbered_ids: true
