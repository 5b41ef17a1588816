"""VIPR, the proof format of Cheung, Gleixner and Steffy (2017). `exactlp.vipr` has its data."""
