"""The paper's equations, the mixes that a site can buy, and the one call to PuLP."""
