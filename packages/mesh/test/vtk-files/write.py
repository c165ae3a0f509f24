"""Writes the files of this folder with VTK (last with 9.7): a cube of side 2 in 16 quadratic wedges."""

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

source = vtk.vtkCellTypeSource(cell_type=vtk.VTK_QUADRATIC_WEDGE, blocks_dimensions=(2, 2, 2))
source.Update()
grid = vtk.vtkUnstructuredGrid()
grid.SetPoints(source.GetOutput().GetPoints())
grid.SetCells(vtk.VTK_QUADRATIC_WEDGE, source.GetOutput().GetCells())
grid.GetPoints().GetData().SetComponentName(1, "y")
grid.GetPoints().GetData().GetRange(-1)  # VTK then writes its metadata.

upper = [grid.GetCell(i).GetBounds()[4] > 0.5 for i in range(16)]
regions = numpy_to_vtk(np.where(upper, 7, 3).astype("i2"), deep=True)
regions.SetName("layer id")
grid.GetCellData().SetScalars(regions)
words = vtk.vtkStringArray(name="words")
for word in ["two words", "", "long" * 20]:
    words.InsertNextValue(word)
grid.GetFieldData().AddArray(words)

for name, options in {
    "ascii": dict(data_mode=0),
    "base64": dict(data_mode=1, compressor_type=0, header_type=64),
    "base64-zlib": dict(data_mode=1, compressor_type=1),
    "appended-base64-lz4": dict(compressor_type=2, encode_appended_data=True),
    "appended-raw-big-endian": dict(compressor_type=0, byte_order=0, encode_appended_data=False),
    "appended-raw-lzma": dict(compressor_type=3, header_type=64, encode_appended_data=False),
}.items():
    writer = vtk.vtkXMLUnstructuredGridWriter(file_name=f"{name}.vtu", block_size=1024, **options)
    writer.SetInputData(grid)
    writer.Write()

for name, file_type in {"ascii": 1, "binary": 2}.items():
    for version in (42, 51):
        writer = vtk.vtkUnstructuredGridWriter(
            file_name=f"{name}-{version}.vtk", file_type=file_type, file_version=version
        )
        writer.SetInputData(grid)
        writer.Write()
