"""An OPC UA server with Alarms and Conditions. It needs the extra `opcua`."""
