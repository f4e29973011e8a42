"""The state-space catch-at-age model of Nielsen and Berg (2014) and Berg and Nielsen (2016)."""
