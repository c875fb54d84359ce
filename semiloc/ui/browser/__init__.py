"""All that relies on the insides of Streamlit or React: the scripts and the style sheets."""
