"""What every layer stands on: errors, files of keys, wording and a few small tools."""
