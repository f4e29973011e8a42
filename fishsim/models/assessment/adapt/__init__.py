"""ADAPT (Gavaris 1988): the last year's F that makes a cohort analysis follow its indices most closely."""
