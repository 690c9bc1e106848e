"""Documents to print or to edit: lists of blocks, set as a PDF or in Word."""
