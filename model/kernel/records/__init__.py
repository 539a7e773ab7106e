"""The kernel's memory: each lane, flag and table of each record, with its unit and its meaning."""
