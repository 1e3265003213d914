"""A request in, data or HTML out. No Streamlit, no sockets and no processes."""
