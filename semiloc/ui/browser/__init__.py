"""All that relies on the insides of Streamlit or React: the scripts and the style sheets."""

from streamlit.delta_generator import DeltaGenerator

Container = DeltaGenerator  # Streamlit has no public name for this type
