version: 2

models:
  - name: int_corrections_matched
    description: Finds the records that each correction applies to.
    config: {tags: [rows], meta: {needs: corrections}}
  - name: int_records_corrected
    description: Applies the corrections to those records.
    config: {tags: [rows], meta: {needs: corrections}}
  - name: int_records_checked
    description: Leaves out records that are unreadable, withdrawn, incomplete or not yet known.
    config: {tags: [rows]}
