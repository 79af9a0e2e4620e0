// The order of the cells in two dimensions, within a process and among the processes.

#include "base/parallel.h"
#include "general_family/discretization/fitted_source.h"
#include "general_family/transport/plane_kernel.h"
#include "general_family/transport/sweep.h"

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    using Face = SpaceMesh<2>::Face;
    constexpr std::size_t no_cell = Means::no_cell;

    // The tags of the messages.
    unsigned int tag_of_front(const unsigned int quadrant, const unsigned int axis)
    {
      return 2 * quadrant + axis;
    }

    unsigned int tag_of_wall(const unsigned int axis, const unsigned int side)
    {
      return tag_of_front(4 + side, axis);
    }

    std::vector<kernels::PointData> point_data(const Problem<2> &problem)
    {
      const MomentumSpace<2> &momenta = problem.momenta;
      std::vector<kernels::PointData> points(momenta.size());
      for (std::size_t k = 0; k < points.size(); ++k)
      {
        points[k].weight = momenta.weights[k];
        points[k].inverse_mass = 1 / momenta.band.mass(momenta.energies[k]);
        points[k].maxwellian = momenta.maxwellian[k];
        for (const unsigned int axis : {0, 1})
        {
          points[k].speeds[axis] = momenta.speeds[axis][k];
          points[k].flux_weights[axis] = momenta.weights[k] * momenta.speeds[axis][k];
          points[k].drifting[axis] = momenta.drifting[axis][k];
          for (const Drift drift : {rising, falling})
            points[k].balance[axis][drift] = momenta.balance[axis][drift][k];
        }
        if (problem.n_groups() > 0)
        {
          points[k].hat = problem.lattice.hats[k].first;
          points[k].hat_share = problem.lattice.hats[k].second_share;
        }
      }
      return points;
    }

    // What enters through each wall face: at a mirror what left there in the last sweep, and at a
    // periodic side what left through the face opposite.
    class WallInflow
    {
    public:
      WallInflow(const Problem<2> &problem, const double *outflow)
          : received(problem.space.wall_faces.size())
      {
        const SpaceMesh<2> &space = problem.space;
        const auto of_face = [&](const std::size_t number)
        { return outflow + problem.first_on_face(number, 0, 0, 0); };
        for (const auto &[cell, axis, side, contact] : space.wall_faces)
          if (const Face &face = space.cells[cell].faces[axis][side];
              face.kind == Face::periodic && face.rank != space.ranks.rank())
            space.ranks.send(face.rank, tag_of_wall(axis, side),
                             Vector(of_face(face.number), of_face(face.number + 1)));

        for (const auto &[cell, axis, side, contact] : space.wall_faces)
          if (const Face &face = space.cells[cell].faces[axis][side]; face.kind == Face::mirror)
            values.push_back(of_face(face.number));
          else if (face.rank == space.ranks.rank())
          {
            auto opposite = space.cells[cell].position;
            opposite[axis] = space.partition.n_cells[axis] - 1 - opposite[axis];
            const unsigned int other = space.partition.box_of(face.rank).index_of(opposite);
            values.push_back(of_face(space.cells[other].faces[axis][1 - side].number));
          }
          else
          {
            received[face.number] = space.ranks.receive(face.rank, tag_of_wall(axis, 1 - side));
            values.push_back(received[face.number].data());
          }
      }

      std::vector<const double *> values;

    private:
      std::vector<Vector> received;
    };
  }

  // Carries one quadrant's electrons through this process's cells. Columns and rows count with the
  // flight. A band of n_lanes rows is crossed by a diagonal, on which no cell needs another, and a
  // lane that has finished its row goes on in the next band.
  template <>
  class Sweep<2>::Front
  {
  public:
    struct Job
    {
      const Stage &stage;
      Parts<const double> given;
      Parts<double> swept;
      Vector &f;
      const MeansWatcher &watcher;
      std::vector<kernels::PointData> points;
      WallInflow walls;
    };

    Front(Sweep &sweep, const Job &job)
        : sweep(sweep),
          problem(sweep.problem),
          job(job),
          box(problem.space.partition.box_of(problem.space.ranks.rank())),
          n_points(problem.momenta.size()),
          n_lines(problem.momenta.n_lines()),
          rates(problem.n_groups() > 0 ? n_points : 1),
          means(job.watcher ? n_points : 0),
          work(kernels::work_size(problem.momenta.n_cells(), problem.n_groups())),
          excess(problem.n_groups()),
          collided(excess),
          values(job.f.empty() && job.stage.history == nullptr && job.stage.source == nullptr
                     ? 0
                     : n_points),
          on_face(2 * n_points),
          between_bands(box.extent(1) > n_lanes ? box.extent(0) : 1, on_face)
    {
      for (std::size_t line = 0; line < n_lines; ++line)
      {
        line_weights.push_back(problem.momenta.line_weight(0, line));
        maxwellian_at_end += line_weights.back() *
                             problem.momenta.at_end(problem.momenta.maxwellian.data(), 0, line);
      }
      task.n_cells = problem.momenta.n_cells();
      task.n_slices = n_lines / (2 * task.n_cells);
      task.n_groups = problem.n_groups();
      task.nodes = problem.momenta.nodes.data();
      task.line_weights = line_weights.data();
      task.points = job.points.data();
      task.shift = job.stage.shift;
      task.rates = rates.data();
      task.excess = excess.data();
      task.collided = collided.data();
      for (const unsigned int axis : {0, 1})
      {
        traces[axis].resize(n_lines);
        task.traces[axis] = traces[axis].data();
        std::fill_n(task.inverse_widths[axis].values, n_lanes, 1.); // idle lanes are solved too
      }
      front.resize(n_points);
      task.front = front.data();
      task.momenta = problem.momenta.momenta[0].data();
      task.from_below = between_bands[0].data();
      task.extra =
          job.stage.history != nullptr || job.stage.source != nullptr ? values.data() : nullptr;
      task.f = job.f.empty() ? nullptr : values.data();
      task.means = job.watcher ? means.data() : nullptr;
      task.work = work.data();
    }

    void cross(const unsigned int new_quadrant)
    {
      quadrant = new_quadrant;
      const std::size_t n_columns = box.extent(0);
      const std::size_t n_rows = box.extent(1);
      const std::size_t period = std::max(n_columns, n_lanes); // a band must wait for the last
      for (std::size_t step = 0, n_left = box.size(); n_left > 0; ++step)
      {
        Means diagonal = {quadrant, {}, means.empty() ? nullptr : means[0].values};
        std::array<std::array<std::size_t, 2>, n_lanes> places;
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
        {
          const auto [column, row] =
              places[lane] = {(step - lane) % period, (step - lane) / period * n_lanes + lane};
          diagonal.cells[lane] =
              step < lane || column >= n_columns || row >= n_rows
                  ? no_cell
                  : ((quadrant & 1U) == 0 ? column : n_columns - 1 - column) +
                        ((quadrant & 2U) == 0 ? row : n_rows - 1 - row) * n_columns;
          if (diagonal.cells[lane] != no_cell)
          {
            enter(lane, diagonal.cells[lane], column, row);
            --n_left;
          }
        }
        set_extra(diagonal.cells);
        list_upcoming(diagonal.cells);
        kernels::sweep_diagonal(task);
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          if (diagonal.cells[lane] != no_cell)
            leave(lane, diagonal.cells[lane], places[lane][0], places[lane][1]);
        store_f(diagonal.cells);
        if (job.watcher)
          job.watcher(diagonal);
      }
    }

  private:
    using Cells = std::array<std::size_t, n_lanes>;

    // The kernel's corners count with the flight, so its corner k is the cell's k ^ quadrant.
    std::size_t place_of(const std::size_t cell, const unsigned int k) const
    {
      return 4 * cell + (k ^ quadrant);
    }

    // Along a face the electrons come first to this one of its corners.
    unsigned int first_corner_on(const unsigned int axis) const
    {
      return without_bit(quadrant, axis);
    }

    // Set `parts` to the kernels::FaceValues, two numbers a point, of what enters the process.
    void set_inflow(const std::size_t cell, const unsigned int axis, Vector &parts)
    {
      const Face &face = problem.space.cells[cell].faces[axis][quadrant >> axis & 1U];
      const double *f = on_face.data();
      if (face.kind == Face::remote)
      {
        on_face = problem.space.ranks.receive(face.rank, tag_of_front(quadrant, axis));
        f = on_face.data();
      }
      else if (face.kind == Face::contact)
        sweep.set_contact_inflow(job.stage, face.number, quadrant, on_face.data());
      else
        f = job.walls.values[face.number] + problem.first_on_face(0, axis, quadrant, 0);
      sweep.tallies[quadrant][cell].inflow[axis] = sweep.mean_flux(axis, f);

      const double *first = f + first_corner_on(axis) * n_points;
      const double *last = f + (1 - first_corner_on(axis)) * n_points;
      parts.resize(2 * n_points);
      for (std::size_t point = 0; point < n_points; ++point)
      {
        parts[2 * point] = last[point];
        parts[2 * point + 1] = M_SQRT1_2 * (3 * first[point] + last[point]);
      }
    }

    // Hand on what leaves the process from a lane. A contact absorbs it.
    void pass_on(const std::size_t lane, const std::size_t cell, const unsigned int axis)
    {
      const Face &face = problem.space.cells[cell].faces[axis][1 - (quadrant >> axis & 1U)];
      if (face.kind == Face::contact)
        return;
      double *f = face.kind == Face::remote
                      ? on_face.data()
                      : job.swept.outflow + problem.first_on_face(face.number, axis, quadrant, 0);
      double *first = f + first_corner_on(axis) * n_points;
      double *last = f + (1 - first_corner_on(axis)) * n_points;
      for (std::size_t point = 0; point < n_points; ++point)
      {
        const auto &parts = front[point].parts[axis];
        last[point] = parts[0][lane];
        first[point] = M_SQRT2 / 3 * parts[1][lane] - (1. / 3) * parts[0][lane];
      }
      if (face.kind == Face::remote)
        problem.space.ranks.send(face.rank, tag_of_front(quadrant, axis), on_face);
    }

    void enter(const std::size_t lane, const std::size_t cell, const std::size_t column,
               const std::size_t row)
    {
      if (column == 0)
      {
        set_inflow(cell, 0, from_left);
        for (std::size_t k = 0; k < 2 * n_points; ++k)
          front[k / 2].parts[0][k % 2][lane] = from_left[k];
      }
      if (row == 0)
        set_inflow(cell, 1, from_below);
      if (lane == 0)
        task.from_below = row == 0 ? from_below.data() : between_bands[column].data();

      if (const Collisions<2> *own = &problem.collisions(cell);
          std::exchange(kinds[lane], own) != own)
        for (std::size_t point = 0; point < rates.size(); ++point)
          rates[point][lane] = own->rates()[point];
      for (unsigned int k = 0; k < 4; ++k)
      {
        task.density.at[k][lane] = job.given.density[place_of(cell, k)];
        for (std::size_t g = 0; g < task.n_groups; ++g)
          excess[g].at[k][lane] = job.given.excess[place_of(cell, k) * task.n_groups + g];
      }
      for (const unsigned int axis : {0, 1})
        set_force(lane, cell, axis);
    }

    void set_force(const std::size_t lane, const std::size_t cell, const unsigned int axis)
    {
      const auto &geometry = problem.space.cells[cell];
      const double field = problem.field(job.given.potential, cell, axis);
      const bool is_falling = drift_of(quadrant, axis, field) == falling;
      task.inverse_widths[axis][lane] = 1 / geometry.widths[axis];
      task.forces[axis][lane] = std::abs(field);
      task.falling[axis][lane] = is_falling ? 1 : 0;
      const auto fitted = problem.setup.scattering
                              ? fitted_source<2>(geometry, axis, job.given.density + 4 * cell,
                                                 at_corners(geometry, job.given.potential))
                              : std::array<double, 4>();
      for (unsigned int k = 0; k < 4; ++k)
      {
        task.fitted[axis].at[k][lane] = direction_of(quadrant, axis) * fitted[k ^ quadrant];
        const double *given =
            job.given.traces + problem.first_trace(place_of(cell, k), quadrant, axis);
        kernels::Corners *lines = task.traces[axis];
        for (std::size_t line = 0, n = is_falling ? 0 : n_lines; line < n; ++line)
          lines[line].at[k][lane] = given[line];
      }
    }

    // The traces come from main memory, in runs that are too short for the processor to foresee.
    void list_upcoming(const Cells &cells)
    {
      constexpr std::size_t per_line = 8;
      upcoming.clear();
      for (const std::size_t cell : cells)
        if (const std::size_t next = (quadrant & 1U) == 0 ? cell + 1 : cell - 1;
            cell != no_cell && next < problem.n_cells())
          for (const unsigned int axis : {0, 1})
          {
            const bool is_read =
                drift_of(quadrant, axis, problem.field(job.given.potential, next, axis)) == rising;
            for (std::size_t place = 4 * next; place < 4 * next + 4; ++place)
            {
              const double *first = (is_read ? job.given.traces : job.swept.traces) +
                                    problem.first_trace(place, quadrant, axis);
              for (std::size_t k = 0; k < n_lines + per_line; k += per_line)
                upcoming.push_back(first + std::min(k, n_lines - 1));
            }
          }
      task.upcoming = upcoming.data();
      task.n_upcoming = upcoming.size();
    }

    void leave(const std::size_t lane, const std::size_t cell, const std::size_t column,
               const std::size_t row)
    {
      Tally &tally = sweep.tallies[quadrant][cell];
      tally.outflow = {task.outflow[0][lane], task.outflow[1][lane]};
      for (unsigned int k = 0; k < 4; ++k)
      {
        tally.density[k ^ quadrant] = task.new_density.at[k][lane];
        double *groups = sweep.collided_at(quadrant, place_of(cell, k));
        for (std::size_t g = 0; g < task.n_groups; ++g)
          groups[g] = collided[g].at[k][lane];

        // What rises past the largest momentum is lost, but the balance gives back what a
        // Maxwellian would lose.
        double &lost = tally.lost[k ^ quadrant] = 0;
        for (const unsigned int axis : {0, 1})
          if (task.falling[axis][lane] == 0)
            lost += task.forces[axis][lane] * (task.trace_sums[axis].at[k][lane] -
                                               task.density.at[k][lane] * maxwellian_at_end);
          else
          {
            double *swept =
                job.swept.traces + problem.first_trace(place_of(cell, k), quadrant, axis);
            const kernels::Corners *lines = task.traces[axis];
            for (std::size_t line = 0, n = n_lines; line < n; ++line)
              swept[line] = lines[line].at[k][lane];
          }
      }

      if (column + 1 == box.extent(0))
        pass_on(lane, cell, 0);
      if (row + 1 == box.extent(1))
        pass_on(lane, cell, 1);
      else if (lane + 1 == n_lanes)
        for (std::size_t k = 0; k < 2 * n_points; ++k)
          between_bands[column][k] = front[k / 2].parts[1][k % 2][lane];
    }

    // Call copy(value in the kernel's order, index in State::f), in pieces that stay in the cache.
    template <typename Copy>
    void for_each_value(const Cells &cells, const Copy &copy)
    {
      constexpr std::size_t piece = 64;
      for (std::size_t first = 0; first < n_points; first += piece)
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          for (unsigned int k = 0; k < 4 && cells[lane] != no_cell; ++k)
          {
            const std::size_t start = problem.first_value(cells[lane], quadrant, k ^ quadrant);
            for (std::size_t point = first, end = std::min(first + piece, n_points); point < end;
                 ++point)
              copy(values[point].at[k][lane], start + point);
          }
    }

    void set_extra(const Cells &cells)
    {
      if (task.extra == nullptr)
        return;
      if (std::count(cells.begin(), cells.end(), no_cell) >
          0) // or idle lanes would feed on their f
        std::fill(values.begin(), values.end(), kernels::Corners());
      const double *history = job.stage.history != nullptr ? job.stage.history->data() : nullptr;
      const double *source = job.stage.source != nullptr ? job.stage.source->data() : nullptr;
      for_each_value(cells,
                     [history, source, shift = task.shift](double &value, const std::size_t k) {
                       value = (history != nullptr ? shift * history[k] : 0) +
                               (source != nullptr ? source[k] : 0);
                     });
    }

    void store_f(const Cells &cells)
    {
      if (task.f != nullptr)
        for_each_value(cells, [f = job.f.data()](const double value, const std::size_t k)
                       { f[k] = value; });
    }

    kernels::Diagonal task = {};
    Sweep &sweep;
    const Problem<2> &problem;
    const Job &job;
    Box<2> box;
    std::size_t n_points, n_lines;
    unsigned int quadrant = 0;
    Vector line_weights; // the axes have the same
    double maxwellian_at_end = 0;

    std::array<const Collisions<2> *, n_lanes> kinds = {}; // whose rates each lane holds
    std::vector<kernels::Lanes> rates, means, work;
    std::vector<kernels::Corners> excess, collided, values;
    std::array<std::vector<kernels::Corners>, 2> traces;
    std::vector<kernels::FaceValues> front;
    std::vector<const double *> upcoming;
    Vector on_face, from_left, from_below;
    std::vector<Vector> between_bands; // by column
  };

  template <>
  void Sweep<2>::sweep_quadrants(const Stage &stage, const Vector &given, Vector &swept, Vector &f,
                                 const MeansWatcher &watcher)
  {
    const Communicator &ranks = problem.space.ranks;
    if (problem.n_cells() == 0)
      return;
    const Parts<const double> old = problem.layout().parts(given);
    const Front::Job job = {stage,
                            old,
                            problem.layout().parts(swept),
                            f,
                            watcher,
                            point_data(problem),
                            WallInflow(problem, old.outflow)};

    // A process takes first the quadrants that start nearest to it. So the four fronts set out at
    // once from the four corners, and no two processes can wait for each other.
    const Partition<2> &partition = problem.space.partition;
    const auto distance = [&, place = partition.place_of(ranks.rank())](const unsigned int quadrant)
    {
      return ((quadrant & 1U) == 0 ? place[0] : partition.n_boxes[0] - 1 - place[0]) +
             ((quadrant & 2U) == 0 ? place[1] : partition.n_boxes[1] - 1 - place[1]);
    };
    std::array<unsigned int, 4> order = {0, 1, 2, 3};
    std::stable_sort(order.begin(), order.end(),
                     [&](const unsigned int a, const unsigned int b)
                     { return distance(a) < distance(b); });

    // Only one thread may pass messages.
    for_ranges(order.size(), ranks.size() > 1 ? order.size() : 1,
               [&](const std::size_t first, const std::size_t end)
               {
                 Front front(*this, job);
                 for (std::size_t k = first; k < end; ++k)
                   front.cross(order[k]);
               });
  }
}
