# Demandes de valeurs foncières. A row is a premises or a plot, and repeats its deal's whole price.
# See docs/guides/france.md.
recognise:
  # Etalab's geolocated files.
  - has: [id_mutation, date_mutation, nature_mutation, valeur_fonciere, type_local,
          surface_reelle_bati]
    gives_way: true
  # The DGFiP's own files.
  - has: [date mutation, nature mutation, valeur fonciere, type local, surface reelle bati]
    gives_way: true
    names:
      date_mutation: date mutation
      numero_disposition: no disposition
      nature_mutation: nature mutation
      valeur_fonciere: valeur fonciere
      nom_commune: commune
      code_commune: code commune
      code_departement: code departement
      code_postal: code postal
      lot1_numero: 1er lot
      type_local: type local
      surface_reelle_bati: surface reelle bati
      nombre_pieces_principales: nombre pieces principales
optional: [id_mutation, numero_disposition, id_parcelle, prefixe de section, section, no plan,
           lot1_numero, code_postal]
usual_day_first: true
columns:
  date: date_mutation
  price: valeur_fonciere
  area_sqm: surface_reelle_bati
  rooms: nombre_pieces_principales
constants: {market: france, currency: EUR}
derive:
  region: case when length(code_departement) = 1 then '0' || code_departement else code_departement end
  city: nom_commune
  # Many communes share a name.
  commune_code: >-
    case
      when length(code_commune) > 3 then lpad(code_commune, 5, '0')
      else region || lpad(code_commune, 5 - length(region), '0')
    end
  category: case when type_local = 'Maison' then 'house' when type_local = 'Appartement' then 'flat' end
  is_new: nature_mutation like 'vente en l%futur%'
  arms_length: nature_mutation = 'Vente' or is_new
  # A premises has no id, and is listed again for each kind of land under it. Outbuildings and land
  # get none here, so that they don't make a sale of one home a deed of several properties.
  property_id: >-
    case when type_local not like 'd%pendance' then concat_ws(
      '|', coalesce(id_parcelle, concat(commune_code, "prefixe de section", section, "no plan")),
      lot1_numero, left(type_local, 1), try(area_sqm), rooms
    ) end
  area_sqm: case when property_id is not null then area_sqm end
  # id_mutation is a counter that changes with each edition. It only says which rows go together.
  record_id: >-
    case
      when id_mutation is null then concat_ws('-', try(date), commune_code, try(price))
      else concat_ws(
        '-', try(date), coalesce(id_parcelle, property_id, commune_code), lot1_numero, try(price)
      )
    end
same_deal: id_mutation || concat_ws('|', '', try(date), try(price))
part: try(cast(numero_disposition as integer))
unclassified: >-
  case when category is null then coalesce(type_local, 'land') || ' is no house or flat' end
