"""Tables that are laid out for the eye, brought to a row for each station and date and a column for each variable."""
