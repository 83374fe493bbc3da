# Every record in this folder is synthetic.
synthetic: true
include: [dubai_commercial, dubai_residential, nigeria, cyprus]
indices:
  - {id: portfolio_return, name: Portfolio total return, method: appraisal, by: [category]}
