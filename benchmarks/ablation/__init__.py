"""Measures what each rule of warm-up is worth."""
