DATE_INPUT_FORMATS = ["%Y-%m-%d"]  # 04/01/2027 is two different days to two readers
DATETIME_FORMAT = "j M Y, H:i"
