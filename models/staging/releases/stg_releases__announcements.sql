-- One row per announcement in every release before `as_of`.
select * from {{ loaded('released_announcements') }}
