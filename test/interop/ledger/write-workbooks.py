"""Writes the same workbook as .xlsx, .xls and .ods, with libraries other than the gateway's reader.

It has a hidden sheet with an old table, and a visible one with a merged cell, a hidden row and times.
"""

import datetime

import openpyxl
import xlwt
from odf import opendocument, style, table, text
from openpyxl.utils.datetime import CALENDAR_MAC_1904

HEADER = ['key', 'group', 'at']
OLD = [HEADER, ['old', 'Old', datetime.datetime(2020, 1, 1)]]
NEW = [
    HEADER,
    ['Süd 日本', 'News', datetime.datetime(2026, 3, 4, 5, 6, 7)],
    ['hidden', None, datetime.datetime(2026, 3, 29, 2, 30, 0)],
    ['last', 'Film', datetime.datetime(1999, 12, 31, 23, 59, 59)],
]


def write_xlsx(file, from_1904=False, iso_dates=False):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    old, new = book.active, book.create_sheet('New')
    for sheet, rows in ((old, OLD), (new, NEW)):
        for row in rows:
            sheet.append(row)
    book.active = 1
    old.sheet_state = 'hidden'
    new.merge_cells('B2:B3')
    new.row_dimensions[3].hidden = True
    book.save(file)


def write_xls(file, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    time = xlwt.easyxf(num_format_str='yyyy-mm-dd hh:mm:ss')
    old, new = book.add_sheet('Old'), book.add_sheet('New', cell_overwrite_ok=True)
    for sheet, rows in ((old, OLD), (new, NEW)):
        for y, row in enumerate(rows):
            for x, value in enumerate(row):
                sheet.write(y, x, value, time if isinstance(value, datetime.datetime) else xlwt.Style.default_style)
    old.visibility = 1
    new.merge(1, 2, 1, 1)
    new.row(2).hidden = True
    book.save(file)


def ods_cell(value):
    if value is None:
        return table.CoveredTableCell()
    if isinstance(value, datetime.datetime):
        cell = table.TableCell(valuetype='date', datevalue=value.isoformat())
    else:
        cell = table.TableCell(valuetype='string', numberrowsspanned=2 if value == 'News' else 1)
    cell.addElement(text.P(text=str(value)))
    return cell


def write_ods(file):
    book = opendocument.OpenDocumentSpreadsheet()
    hidden = style.Style(name='hidden', family='table')
    hidden.addElement(style.TableProperties(display='false'))
    book.automaticstyles.addElement(hidden)
    for sheet, rows in ((table.Table(name='Old', stylename=hidden), OLD), (table.Table(name='New'), NEW)):
        for values in rows:
            row = table.TableRow(visibility='filter' if values[0] == 'hidden' else 'visible')
            for value in values:
                row.addElement(ods_cell(value))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.save(file)


write_xlsx('1900.xlsx')
write_xlsx('1904.xlsx', from_1904=True)
write_xlsx('iso.xlsx', iso_dates=True)
write_xlsx('iso-1904.xlsx', from_1904=True, iso_dates=True)
write_xls('1900.xls')
write_xls('1904.xls', from_1904=True)
write_ods('book.ods')
