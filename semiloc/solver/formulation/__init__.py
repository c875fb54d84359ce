"""The paper's model in the form that the searches, the proofs and PuLP work on."""
