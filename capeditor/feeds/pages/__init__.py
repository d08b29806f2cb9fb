"""The pages for people, in each of the service's languages."""
