"""The parts of a Word document. Their looks are styles, in `assets/reports/word_styles.xml`."""
