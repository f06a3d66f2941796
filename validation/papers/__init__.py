"""The papers' printed tables, beside what pyspecies gives."""
