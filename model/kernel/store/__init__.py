"""The stratified store. Only these modules touch its sections, or write its record.

Other stages call the operations below, and may read the public lanes of `records/store.py`, such as
`store.top_c`. An operation knows nothing of the plant: it takes lanes as arguments, and writes its
results into the lanes that are passed last. The compiler is told that arguments do not overlap, so
a result needs a lane of its own, and no lane of the store, such as `top_c`, may be an argument.

| Module | Operations |
|---|---|
| `water.py` | `charge`, `discharge` |
| `content.py` | `find_room`, `find_fullness`, `stocking_c`, `read_tenths` |
| `tracing.py` | `take_stock`, `credit_producers`, `debit_producers` |
| `cooling.py` | `cool` |
| `cycle.py` | `remember`, `compare_with_last_year`, `leap` |
"""
