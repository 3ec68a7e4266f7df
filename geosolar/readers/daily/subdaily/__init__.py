"""Tables with several rows a day, made into days."""
