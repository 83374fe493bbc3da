-- One row per benchmark and period of its index that it wholly covers.
select
    *,
    {{ segment_key('segment') }} as segment_key
from {{ loaded('benchmarks') }}
