#include <vms/base/text.h>
#include <vms/output/vtk_files.h>
#include <vms/space/distinct_points.h>

#include <deal.II/base/utilities.h>

#include <zlib.h>

namespace vms
{
  namespace
  {
    /// VTK's vectors have three components in 2D too.
    unsigned int vtk_width(const unsigned int width)
    {
      return width > 1 ? 3 : 1;
    }

    bool needs_doubles(const NodalField &field)
    {
      return field.has_offset || field.name.find("pressure") != std::string::npos;
    }

    std::string attributes(const std::string &type, const std::string &name,
                           const unsigned int width)
    {
      return "type=\"" + type + "\" Name=\"" + name + "\"" +
             (width > 1 ? " NumberOfComponents=\"3\"" : "");
    }

    std::string attributes(const NodalField &field)
    {
      return attributes(needs_doubles(field) ? "Float64" : "Float32", field.name, field.width);
    }

    /// VTK's compressed form: a header that describes one zlib block, then the block.
    template <typename T>
    std::string data_array(const std::string &described, const std::vector<T> &values)
    {
      const auto n_bytes = static_cast<std::uint32_t>(values.size() * sizeof(T));
      uLongf size = compressBound(n_bytes);
      std::vector<unsigned char> block(size);
      if (compress2(block.data(), &size, reinterpret_cast<const Bytef *>(values.data()), n_bytes,
                    Z_BEST_SPEED) != Z_OK)
        throw std::bad_alloc();
      block.resize(size);
      const std::array<std::uint32_t, 4> header = {{1, n_bytes, n_bytes, std::uint32_t(size)}};
      const auto *bytes = reinterpret_cast<const unsigned char *>(header.data());
      return "<DataArray " + described + " format=\"binary\">\n" +
             dealii::Utilities::encode_base64({bytes, bytes + sizeof(header)}) +
             dealii::Utilities::encode_base64(block) + "\n</DataArray>\n";
    }

    std::string vtk_file(const std::string &type, const std::string &options,
                         const std::string &content)
    {
      return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
             "\" version=\"0.1\" compressor=\"vtkZLibDataCompressor\" "
             "byte_order=\"LittleEndian\">\n<" +
             type + options + ">\n" + content + "</" + type + ">\n</VTKFile>\n";
    }

    /// The corners of the linear cells in one cell, in VTK's order, which goes round a face.
    template <int dim>
    std::vector<std::int32_t> linear_corners(const unsigned int degree)
    {
      std::vector<std::int32_t> corners;
      for (unsigned int cell = 0; cell < dealii::Utilities::pow(degree, dim); ++cell)
        for (unsigned int c = 0; c < 1U << dim; ++c)
        {
          unsigned int node = 0;
          for (unsigned int d = 0, rest = cell, stride = 1; d < dim;
               ++d, rest /= degree, stride *= degree + 1)
            node += stride * (rest % degree + ((c ^ (c >> 1 & 1)) >> d & 1));
          corners.push_back(std::int32_t(node));
        }
      return corners;
    }
  } // namespace

  template <int dim>
  std::string vtu_text(const Space<dim> &space, const unsigned int first, const unsigned int last,
                       const std::vector<NodalField> &fields, const double time,
                       const unsigned int step)
  {
    const DistinctPoints distinct(space, first, last);
    const std::size_t n_points = distinct.first_use.size();
    std::vector<double> points(3 * n_points);
    for (std::size_t i = 0; i < n_points; ++i)
      std::copy_n(space.cell_points[distinct.first_use[i]].begin_raw(), dim, &points[3 * i]);

    const auto corners = linear_corners<dim>(space.degree);
    std::vector<std::int32_t> connectivity, offsets;
    for (std::size_t start = 0; start < distinct.of_cells.size();
         start += space.nodes.nodes_per_cell)
      for (const std::int32_t corner : corners)
        connectivity.push_back(std::int32_t(distinct.of_cells[start + corner]));
    for (std::size_t end = 1 << dim; end <= connectivity.size(); end += 1 << dim)
      offsets.push_back(std::int32_t(end));
    constexpr std::uint8_t quadrilateral = 9, hexahedron = 12;

    std::string text = "<FieldData>\n<DataArray type=\"Float64\" Name=\"CYCLE\" "
                       "NumberOfTuples=\"1\" format=\"ascii\">" +
                       std::to_string(step) +
                       "</DataArray>\n<DataArray type=\"Float64\" Name=\"TIME\" "
                       "NumberOfTuples=\"1\" format=\"ascii\">" +
                       to_text(time, 15) + "</DataArray>\n</FieldData>\n";
    text += "<Piece NumberOfPoints=\"" + std::to_string(n_points) + "\" NumberOfCells=\"" +
            std::to_string(offsets.size()) + "\">\n";
    text += "<Points>\n" + data_array(attributes("Float64", "Points", 3), points) +
            "</Points>\n<Cells>\n";
    text += data_array(attributes("Int32", "connectivity", 1), connectivity);
    text += data_array(attributes("Int32", "offsets", 1), offsets);
    text += data_array(attributes("UInt8", "types", 1),
                       std::vector(offsets.size(), dim == 2 ? quadrilateral : hexahedron));
    text += "</Cells>\n<PointData>\n";
    for (const NodalField &field : fields)
    {
      const std::size_t width = field.width, padded = vtk_width(field.width);
      std::vector<double> values(padded * n_points);
      for (std::size_t i = 0; i < n_points; ++i)
        space.nodes.for_each_master(space.nodes.cell_nodes[distinct.first_use[i]],
                                    [&](const unsigned int node, const double weight)
                                    {
                                      for (std::size_t c = 0; c < width; ++c)
                                        values[i * padded + c] +=
                                          weight * field.values[node * width + c];
                                    });
      text += needs_doubles(field) ?
                data_array(attributes(field), values) :
                data_array(attributes(field), std::vector<float>(values.begin(), values.end()));
    }
    return vtk_file("UnstructuredGrid", "", text + "</PointData>\n</Piece>\n");
  }

  std::string pvtu_text(const std::vector<std::string> &pieces,
                        const std::vector<NodalField> &fields)
  {
    std::string text = "<PPointData>\n";
    for (const NodalField &field : fields)
      text += "<PDataArray " + attributes(field) + "/>\n";
    text += "</PPointData>\n<PPoints>\n<PDataArray " + attributes("Float64", "Points", 3) +
            "/>\n</PPoints>\n";
    for (const std::string &piece : pieces)
      text += "<Piece Source=\"" + piece + "\"/>\n";
    return vtk_file("PUnstructuredGrid", " GhostLevel=\"0\"", text);
  }

  template std::string vtu_text(const Space<2> &, unsigned int, unsigned int,
                                const std::vector<NodalField> &, double, unsigned int);
  template std::string vtu_text(const Space<3> &, unsigned int, unsigned int,
                                const std::vector<NodalField> &, double, unsigned int);
} // namespace vms
