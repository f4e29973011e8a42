"""The mathematics: arrays in, arrays out. Nothing here prints, reads or writes."""
