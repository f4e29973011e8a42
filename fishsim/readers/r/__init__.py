"""The data files of R: FLR's objects, SAM's lists, data frames and matrices."""
