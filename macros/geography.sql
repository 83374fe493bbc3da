{# The great-circle distance between two rows' points, on a sphere of the Earth's mean radius. #}
{% macro distance_km(a, b) -%}
    2 * 6371.0088 * asin(least(1, sqrt(
        pow(sin(radians({{ a }}.latitude - {{ b }}.latitude) / 2), 2)
        + cos(radians({{ a }}.latitude)) * cos(radians({{ b }}.latitude))
        * pow(sin(radians({{ a }}.longitude - {{ b }}.longitude) / 2), 2)
    )))
{%- endmacro %}


{# GeoJSON, from the items of its `coordinates`. #}
{% macro multipolygon(polygons) -%}
    '{"type":"MultiPolygon","coordinates":[' || {{ polygons }} || ']}'
{%- endmacro %}
