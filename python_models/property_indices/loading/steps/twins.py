"""Give each twin its index's stand-ins. Steps run in order of name, so those are written by now."""

from property_indices.loading.context import Load


def load(load: Load) -> None:
    load.connection.execute(
        f"insert into {load.table('stand_ins')} "
        "select stand_ins.* replace (twins.index_id as index_id) "
        f"from {load.table('stand_ins')} as stand_ins "
        f"inner join {load.table('indices')} as parents on stand_ins.index_id = parents.index_id "
        f"inner join {load.table('indices')} as twins on parents.index_key = twins.parent_key"
    )
