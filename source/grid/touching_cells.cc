#include <deal.II/numerics/rtree.h>

#include <boost/iterator/function_output_iterator.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include <numeric>

#include "../io/refusal.h"
#include "coarse_mesh.h"

namespace ncfe::internal
{
  namespace
  {
    /// Gaps, relative to the shortest edge of a cell: one that rounding
    /// explains, and one that is too narrow to be meant.
    constexpr double rounding_gap = 1e-4, narrow_gap = 1e-2;

    struct FacePlane
    {
      FacePlane(const CellComplex &complex, const CellComplex::Side &side)
      {
        const CellComplex::Corners ring = complex.corners_of(side);
        const unsigned int         n    = CellComplex::size_of(ring);
        const auto                 at   = [&](const unsigned int k) {
          return complex.points[ring[k % n]];
        };
        center = complex.center_of(ring);
        normal = n == 2 ? cross_product_3d(at(1) - at(0), Point<3>(0, 0, 1)) :
                          cross_product_3d(at(2) - at(0), at(3) - at(1));
        normal /= std::hypot(normal[0], normal[1], normal[2]);
      }

      Point<3>     center;
      Tensor<1, 3> normal;
    };



    /**
     * The faces on the boundary, with a search for their places.
     */
    class OuterFaces
    {
    public:
      struct Outer : FacePlane
      {
        unsigned int face;
        double       cell_size;
      };

      /**
       * A face is found at @p offset cell sizes outside its center.
       */
      OuterFaces(const CellComplex &complex, const double offset)
        : complex(complex)
      {
        std::vector<std::pair<Point<3>, unsigned int>> places;
        for (unsigned int f = 0; f < complex.faces.size(); ++f)
          if (const auto &face = complex.faces[f]; face.at_boundary())
            {
              const Outer outer{{complex, face.sides[0]},
                                f,
                                shortest_edge(
                                  complex.cells[face.sides[0].cell])};
              places.emplace_back(outer.center +
                                    offset * outer.cell_size * outer.normal,
                                  all.size());
              all.push_back(outer);
            }
        tree = pack_rtree(places);
      }

      template <typename Work>
      void
      for_each_in(const BoundingBox<3> &box, const Work &work) const
      {
        tree.query(boost::geometry::index::intersects(box),
                   boost::make_function_output_iterator([&](const auto &entry) {
                     work(all[entry.second], entry.first);
                   }));
      }

      std::vector<Outer> all;

    private:
      double
      shortest_edge(const CellComplex::Cell &cell) const
      {
        double length = std::numeric_limits<double>::max();
        for (const auto &ends : facts_of(cell.shape).nodes)
          if (ends.size() == 2)
            length = std::min(length,
                              complex.points[cell.corners[ends[0]]].distance(
                                complex.points[cell.corners[ends[1]]]));
        return length;
      }

      const CellComplex                       &complex;
      RTree<std::pair<Point<3>, unsigned int>> tree;
    };



    /**
     * Two faces that coincide.
     */
    struct Seam
    {
      std::array<unsigned int, 2> faces;

      /// For each corner of the first face's key, that of the second.
      CellComplex::Corners partners;

      /// Relative to the smaller cell.
      double gap;
    };

    std::vector<Seam>
    find_seams(const CellComplex &complex)
    {
      const OuterFaces  outer(complex, 0);
      std::vector<Seam> seams;
      for (const OuterFaces::Outer &a : outer.all)
        {
          BoundingBox<3> box({a.center, a.center});
          box.extend(narrow_gap * a.cell_size);
          outer.for_each_in(box, [&](const OuterFaces::Outer &b, const auto &) {
            const auto &own      = complex.faces[a.face].key,
                       &other    = complex.faces[b.face].key;
            const unsigned int n = CellComplex::size_of(own);
            if (b.face <= a.face || CellComplex::size_of(other) != n)
              return;

            Seam seam{{{a.face, b.face}}, own, 0};
            for (unsigned int k = 0; k < n; ++k)
              {
                const auto distance = [&](const unsigned int node) {
                  return complex.points[node].distance(complex.points[own[k]]);
                };
                seam.partners[k] =
                  *std::min_element(other.begin(),
                                    other.begin() + n,
                                    [&](auto u, auto v) {
                                      return distance(u) < distance(v);
                                    });
                seam.gap = std::max(seam.gap,
                                    distance(seam.partners[k]) /
                                      std::min(a.cell_size, b.cell_size));
              }
            if (seam.gap > narrow_gap)
              return;
            if (a.normal * b.normal > 0)
              refuse_file("Two cells overlap at the face around " +
                          complex.describe(a.center) +
                          ", each with nodes of its own. Remove one, or move "
                          "its block.");
            seams.push_back(seam);
          });
        }
      return seams;
    }



    /**
     * The faces on the boundary that have a cell just outside.
     */
    std::set<unsigned int>
    find_covered_faces(const CellComplex &complex)
    {
      const OuterFaces       outer(complex, narrow_gap);
      std::set<unsigned int> covered;
      for (unsigned int c = 0; c < complex.cells.size(); ++c)
        {
          const CellComplex::Cell &cell  = complex.cells[c];
          const ShapeFacts        &facts = facts_of(cell.shape);
          Point<3> lower = complex.points[cell.corners[0]], upper = lower;
          for (unsigned int v = 1; v < facts.n_corners; ++v)
            for (unsigned int d = 0; d < 3; ++d)
              {
                lower[d] =
                  std::min(lower[d], complex.points[cell.corners[v]][d]);
                upper[d] =
                  std::max(upper[d], complex.points[cell.corners[v]][d]);
              }
          outer.for_each_in(BoundingBox<3>({lower, upper}),
                            [&](const OuterFaces::Outer &face,
                                const Point<3>          &place) {
                              for (unsigned int f = 0; f < facts.faces.size();
                                   ++f)
                                if (const FacePlane plane(complex, {c, f});
                                    (place - plane.center) * plane.normal >
                                    rounding_gap * face.cell_size)
                                  return;
                              covered.insert(face.face);
                            });
        }
      return covered;
    }



    /**
     * Decides which seams are joined.
     */
    class SeamJudge
    {
    public:
      explicit SeamJudge(const CellComplex &complex)
        : complex(complex)
        , blocks(complex.cells.size())
        , is_tagged(complex.faces.size())
        , is_tied(complex.faces.size())
      {
        for (const CellComplex::Face &face : complex.faces)
          if (!face.at_boundary())
            blocks.union_set(face.sides[0].cell, face.sides[1].cell);
        for (const MeshDescription::Group &group : complex.description.groups)
          for (const unsigned int f : faces_in(complex, group))
            if (group.is_tied)
              is_tied[f] = true;
            else if (group.kind != MeshDescription::Group::Kind::nodes)
              is_tagged[f] = true;
      }

      bool
      joins(const Seam &seam)
      {
        const auto [a, b] = seam.faces;
        return (is_tied[a] && is_tied[b]) ||
               (seam.gap <= rounding_gap && !is_tagged[a] && !is_tagged[b] &&
                !is_in_one_block(seam));
      }

      bool
      is_surely_a_crack(const Seam &seam)
      {
        return is_tagged[seam.faces[0]] && is_tagged[seam.faces[1]] &&
               is_in_one_block(seam);
      }

    private:
      bool
      is_in_one_block(const Seam &seam)
      {
        return blocks.find_set(complex.faces[seam.faces[0]].sides[0].cell) ==
               blocks.find_set(complex.faces[seam.faces[1]].sides[0].cell);
      }

      const CellComplex                  &complex;
      boost::disjoint_sets_with_storage<> blocks;
      std::vector<bool>                   is_tagged, is_tied;
    };



    const std::string meant_apart =
      "If that is meant, set Mesh/Touching cells = apart (in a program, "
      "MeshOptions::touching_cells).";

    void
    join_seams(CellComplex &complex, const bool joins_all, MeshSummary &summary)
    {
      const std::vector<Seam> seams = find_seams(complex);
      if (seams.empty())
        return;

      SeamJudge                           judge(complex);
      boost::disjoint_sets_with_storage<> nodes(complex.points.size());
      std::size_t                         n_joined = 0;
      for (const Seam &seam : seams)
        if (joins_all || judge.joins(seam))
          {
            const auto &own = complex.faces[seam.faces[0]].key;
            for (unsigned int k = 0; k < CellComplex::size_of(own); ++k)
              nodes.union_set(own[k], seam.partners[k]);
            ++n_joined;
          }
      if (n_joined == 0)
        return;

      std::vector<unsigned int> targets(complex.points.size());
      for (unsigned int node = 0; node < targets.size(); ++node)
        targets[node] = nodes.find_set(node);
      complex.merge_nodes(targets);
      summary.notes.push_back("Cells that touch without sharing nodes are "
                              "joined at " +
                              std::to_string(n_joined) + " face(s).");
    }



    void
    report_what_stays_apart(const CellComplex &complex,
                            const bool         joins_all,
                            MeshSummary       &summary)
    {
      std::set<unsigned int> covered = find_covered_faces(complex);
      const auto             place   = [&](const unsigned int face) {
        return complex.describe(complex.center_of(complex.faces[face].key));
      };
      for (const MeshDescription::Group &group : complex.description.groups)
        if (group.is_tied)
          if (const auto faces = faces_in(complex, group);
              std::all_of(faces.begin(),
                          faces.end(),
                          [&](auto f) {
                            return complex.faces[f].at_boundary();
                          }) ||
              std::any_of(faces.begin(), faces.end(), [&](auto f) {
                return covered.count(f);
              }))
            refuse_file("It ties the surface " + in_quotes(group.name) +
                        " (*TIE) to one whose nodes do not match. Mesh both "
                        "sides alike.");
      if (covered.empty())
        return;

      SeamJudge                 judge(complex);
      std::vector<unsigned int> cracks, doubtful;
      for (const Seam &seam : find_seams(complex))
        {
          (judge.is_surely_a_crack(seam) ? cracks : doubtful)
            .push_back(seam.faces[0]);
          for (const unsigned int face : seam.faces)
            covered.erase(face);
        }
      if (!cracks.empty())
        summary.notes.push_back("The mesh has a crack, as at " +
                                place(cracks[0]) +
                                ", whose two sides are not joined.");
      if (!doubtful.empty())
        summary.warnings.push_back(
          "Cells touch without sharing nodes at " +
          std::to_string(doubtful.size()) + " face(s), as at " +
          place(doubtful[0]) +
          ". They are not joined, so both sides count as boundary. To join "
          "them, set Mesh/Touching cells = join. " +
          meant_apart);
      if (covered.empty())
        return;
      const std::string mismatch =
        "Cells touch or overlap with nodes that do not match, as at " +
        place(*covered.begin()) +
        ". They are not joined, so both sides count as boundary. To join them, "
        "mesh both sides with the same nodes; in Gmsh, use Coherence. " +
        meant_apart;
      if (joins_all)
        refuse_file(mismatch);
      summary.warnings.push_back(mismatch);
    }
  } // namespace



  void
  join_touching_cells(CellComplex                &complex,
                      const MeshOptions::Touching policy,
                      MeshSummary                &summary)
  {
    if (policy == MeshOptions::Touching::apart)
      return;
    const bool joins_all = policy == MeshOptions::Touching::join;
    join_seams(complex, joins_all, summary);
    report_what_stays_apart(complex, joins_all, summary);
  }
} // namespace ncfe::internal
