"""The files that go to an agency with the datasets: define.xml, Dataset-JSON and ARS."""
