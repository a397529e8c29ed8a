"""What the commands print for people: data in, paragraphs and tables out."""
