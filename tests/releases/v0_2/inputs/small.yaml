extends: town.yaml
name: Søby with a larger field
fields: {new: {area_m2: 7000}}
