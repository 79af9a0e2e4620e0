// The order of the cells in two dimensions, within a process and among the processes.

#include "base/parallel.h"
#include "general_family/transport/plane_coefficients.h"
#include "general_family/transport/plane_prefetch.h"
#include "general_family/transport/sweep.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>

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

    // What enters through each wall face: the reflection of what left there in the last sweep, or
    // at a periodic side what left through the face opposite.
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
          if (const Face &face = space.cells[cell].faces[axis][side];
              problem.boundaries.scatters(face.number))
          {
            received[face.number].assign(of_face(face.number), of_face(face.number + 1));
            problem.boundaries.reflect(face.number, received[face.number].data());
            values.push_back(received[face.number].data());
          }
          else if (face.kind == Face::wall)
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

  // Carries the electrons through this process's cells. Columns and rows count with the flight. The
  // rows of one quadrant after another are cut into bands of n_lanes. A band is crossed by a
  // diagonal, on which no cell needs another, and a lane that has finished goes on in the next
  // band.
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
      MomentumCoefficients momenta;
      std::vector<std::array<CellCoefficients, 2>> cells;
      WallInflow walls;
    };

    Front(Sweep &sweep, const Job &job)
        : sweep(sweep),
          problem(sweep.problem),
          job(job),
          box(problem.space.partition.box_of(problem.space.ranks.rank())),
          extents{box.extent(0), box.extent(1)},
          n_points(problem.momenta.size()),
          n_lines(problem.momenta.n_lines()),
          traces_per_place(problem.first_trace(1, 0, 0)),
          rates(problem.n_groups() > 0 ? n_points : 1),
          means(job.watcher ? n_points : 0),
          work(kernels::work_size(problem.momenta.n_cells(), problem.n_groups())),
          excess(problem.n_groups()),
          collided(excess),
          front(n_points),
          no_traces(n_lines),
          unused_traces(n_lines),
          on_face(2 * n_points),
          from_below(n_points),
          to_above(n_points),
          between_bands(new kernels::OneFace[n_lanes % extents[1] != 0 ? extents[0] * n_points : 0])
    {
      const bool has_extra =
          job.stage.shift != 0 || job.stage.history != nullptr || job.stage.source != nullptr;
      values.resize(has_extra || !job.f.empty() ? n_points : 0);
      task.n_cells = problem.momenta.n_cells();
      task.n_slices = n_lines / (2 * task.n_cells);
      task.n_groups = problem.n_groups();
      task.couplings = job.momenta.couplings.data();
      task.momenta = problem.momenta.momenta[0].data();
      task.line_weights = problem.momenta.line_weights.data();
      task.maxwellian_at_rest = problem.momenta.maxwellian_at_rest.data();
      task.maxwellian_at_end = problem.momenta.maxwellian_at_end.data();
      task.balances_lines = problem.balances_lines(1);
      task.maxwellian = problem.momenta.maxwellian.data();
      task.inverse_masses = job.momenta.inverse_masses.data();
      task.sources = job.momenta.sources.data();
      task.weights = job.momenta.weights.data();
      task.maxwellian_flux = job.momenta.maxwellian_flux;
      task.shift = job.stage.shift;
      task.has_sink = job.stage.sink != nullptr;
      task.is_lumped = problem.space.is_lumped;
      Assert(task.is_lumped || task.n_groups == 0, dealii::ExcNotImplemented());
      task.rates = rates.data();
      task.excess = excess.data();
      task.collided = collided.data();
      for (const unsigned int axis : {0, 1})
      {
        std::fill_n(task.inverse_widths[axis].values, n_lanes, 1.); // idle lanes are solved too
        for (unsigned int quadrant = 0; quadrant < 4; ++quadrant)
          first_traces[quadrant][axis] = problem.first_trace(0, quadrant, axis);
      }
      task.front = front.data();
      task.extra = has_extra ? values.data() : nullptr;
      task.f = job.f.empty() ? nullptr : values.data();
      task.means = job.watcher ? means.data() : nullptr;
      task.work = work.data();
    }

    void cross(const unsigned int *quadrants, const std::size_t n_quadrants)
    {
      const std::size_t period = std::max(extents[0], n_lanes); // a band must wait for the last
      const auto plan = [&](const std::size_t step, Visits &visits)
      {
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
        {
          visits[lane].cell = no_cell;
          if (step < lane)
            continue;
          const std::size_t row = (step - lane) / period * n_lanes + lane;
          if (row / extents[1] < n_quadrants)
            go_to(visits[lane], quadrants[row / extents[1]], (step - lane) % period,
                  row % extents[1]);
        }
      };

      std::array<Visits, 2> plans;
      plan(0, plans[0]);
      for (std::size_t step = 0, n_left = n_quadrants * box.size(); n_left > 0; ++step)
      {
        const Visits &visits = plans[step % 2];
        Visits &next = plans[1 - step % 2];
        plan(step + 1, next);

        task.from_below = from_below.data();
        task.to_above = to_above.data();
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          visits[lane].is_idle() ? rest(lane) : enter(lane, visits[lane]);
        set_rates(visits);
        set_extra(visits);
        list_upcoming(next);
        kernels::sweep_diagonal(task);
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          if (!visits[lane].is_idle())
          {
            leave(lane, visits[lane]);
            --n_left;
          }
        store_f(visits);
        for (std::size_t k = 0; k < n_quadrants && job.watcher; ++k)
          show_means(visits, quadrants[k]);
      }
    }

  private:
    // What a lane does in one step.
    struct Visit
    {
      bool is_idle() const { return cell == no_cell; }

      // The kernel's corners count with the flight, so its corner k is the cell's k ^ quadrant.
      std::size_t place(const unsigned int k) const { return 4 * cell + (k ^ quadrant); }

      // The side through which the electrons enter.
      unsigned int entrance(const unsigned int axis) const { return quadrant >> axis & 1U; }

      // Along a face the electrons come first to this one of its corners.
      unsigned int first_corner_on(const unsigned int axis) const
      {
        return without_bit(quadrant, axis);
      }

      std::size_t cell = no_cell;
      unsigned int quadrant = 0;
      std::array<std::size_t, 2> position = {}; // the column and the row
    };
    using Visits = std::array<Visit, n_lanes>;

    // Outside the box a lane is idle.
    void go_to(Visit &visit, const unsigned int quadrant, const std::size_t column,
               const std::size_t row) const
    {
      visit.quadrant = quadrant;
      visit.position = {column, row};
      visit.cell = column >= extents[0]
                       ? no_cell
                       : ((quadrant & 1U) == 0 ? column : extents[0] - 1 - column) +
                             ((quadrant & 2U) == 0 ? row : extents[1] - 1 - row) * extents[0];
    }

    // As Problem's, which divides at each call.
    std::size_t first_trace(const std::size_t place, const unsigned int quadrant,
                            const unsigned int axis) const
    {
      return place * traces_per_place + first_traces[quadrant][axis];
    }

    bool is_last(const Visit &visit, const unsigned int axis) const
    {
      return visit.position[axis] + 1 == extents[axis];
    }

    bool is_falling(const Visit &visit, const unsigned int axis) const
    {
      return drift_of(visit.quadrant, axis, job.cells[visit.cell][axis].field) == falling;
    }

    bool reads_traces(const Visit &visit, const unsigned int axis) const
    {
      return !is_falling(visit, axis) || (axis == 1 && task.balances_lines);
    }

    const Face &face_of(const Visit &visit, const unsigned int axis, const bool is_exit) const
    {
      return problem.space.cells[visit.cell].faces[axis][visit.entrance(axis) ^ (is_exit ? 1 : 0)];
    }

    const double *wall_inflow(const Visit &visit, const unsigned int axis) const
    {
      return job.walls.values[face_of(visit, axis, false).number] +
             problem.first_on_face(0, axis, visit.quadrant, 0);
    }

    double *wall_outflow(const Visit &visit, const unsigned int axis) const
    {
      return job.swept.outflow +
             problem.first_on_face(face_of(visit, axis, true).number, axis, visit.quadrant, 0);
    }

    kernels::OneFace *between_bands_at(const Visit &visit)
    {
      return &between_bands[visit.position[0] * n_points];
    }

    // Call put(point, the two numbers of kernels::FaceValues) for what enters the process. No
    // Maxwellian is taken off here.
    template <typename Put>
    void take_in(const Visit &visit, const unsigned int axis, const Put &put)
    {
      const Face &face = face_of(visit, axis, false);
      if (face.kind == Face::remote)
        on_face = problem.space.ranks.receive(face.rank, tag_of_front(visit.quadrant, axis));
      else if (face.kind == Face::contact)
        sweep.set_contact_inflow(job.stage, face.number, visit.quadrant, on_face.data());
      const double *f = face.returns_electrons() ? wall_inflow(visit, axis) : on_face.data();
      sweep.tallies[visit.quadrant][visit.cell].inflow[axis] = sweep.mean_flux(axis, f);

      const double *first = f + visit.first_corner_on(axis) * n_points;
      const double *last = f + (1 - visit.first_corner_on(axis)) * n_points;
      const UpwindElement element = problem.space.upwind();
      for (std::size_t point = 0, n = n_points; point < n; ++point)
        put(point, last[point], element.mode(first[point], last[point]));
    }

    // Hand on the f that leaves the process; get(point, k) gives the two numbers of g. A contact
    // absorbs it.
    template <typename Get>
    void pass_on(const Visit &visit, const unsigned int axis, const Get &get)
    {
      const Face &face = face_of(visit, axis, true);
      if (face.kind == Face::contact)
        return;
      double *f = face.returns_electrons() ? wall_outflow(visit, axis) : on_face.data();
      double *first = f + visit.first_corner_on(axis) * n_points;
      double *last = f + (1 - visit.first_corner_on(axis)) * n_points;
      const double first_density = job.given.density[visit.place(with_bit(0, axis, 1))];
      const double last_density = job.given.density[visit.place(3)];
      const double *maxwellian = task.maxwellian;
      const UpwindElement element = problem.space.upwind();
      for (std::size_t point = 0, n = n_points; point < n; ++point)
      {
        const double at_last = get(point, 0), across = get(point, 1), share = maxwellian[point];
        last[point] = at_last + last_density * share;
        first[point] = element.entering(at_last, across) + first_density * share;
      }
      if (face.kind == Face::remote)
        problem.space.ranks.send(face.rank, tag_of_front(visit.quadrant, axis), on_face);
    }

    void rest(const std::size_t lane)
    {
      for (const unsigned int axis : {0, 1})
        for (unsigned int k = 0; k < 4; ++k)
        {
          task.given_traces[axis][k][lane] = no_traces.data();
          task.swept_traces[axis][k][lane] = unused_traces.data();
        }
    }

    void enter(const std::size_t lane, const Visit &visit)
    {
      if (visit.position[0] == 0)
        take_in(visit, 0,
                [lane, to = front.data()](const std::size_t point, const double a, const double b)
                {
                  to[point].parts[0][0][lane] = a;
                  to[point].parts[0][1][lane] = b;
                });
      if (visit.position[1] == 0 && lane > 0) // the lane before has passed its own values on
        take_in(visit, 1,
                [lane, to = front.data()](const std::size_t point, const double a, const double b)
                {
                  to[point].parts[1][0][lane - 1] = a;
                  to[point].parts[1][1][lane - 1] = b;
                });
      else if (visit.position[1] == 0)
        take_in(visit, 1,
                [to = from_below.data()](const std::size_t point, const double a, const double b) {
                  to[point] = {a, b};
                });
      else if (lane == 0)
        task.from_below = between_bands_at(visit);
      if (lane + 1 == n_lanes && !is_last(visit, 1))
        task.to_above = between_bands_at(visit);

      for (unsigned int k = 0; k < 4; ++k)
      {
        task.density.at[k][lane] = job.given.density[visit.place(k)];
        if (task.has_sink)
          task.sink.at[k][lane] = (*job.stage.sink)[problem.space.vertex_of_place(visit.place(k))];
        const double *groups = job.given.excess + visit.place(k) * task.n_groups;
        for (std::size_t g = 0; g < task.n_groups; ++g)
          excess[g].at[k][lane] = groups[g];
      }
      for (const unsigned int axis : {0, 1})
      {
        set_force(lane, visit, axis);
        set_drive(lane, visit, axis);
      }
    }

    // In a graded doping or under an interface, every cell has rates of its own. All lanes are
    // therefore written in one pass, since that touches each line of the cache only once.
    void set_rates(const Visits &visits)
    {
      std::array<std::pair<std::size_t, const double *>, n_lanes> changed;
      std::size_t n_changed = 0;
      for (std::size_t lane = 0; lane < n_lanes; ++lane)
        if (const Collisions<2> *own =
                visits[lane].is_idle() ? kinds[lane] : &problem.collisions(visits[lane].cell);
            std::exchange(kinds[lane], own) != own)
        {
          changed[n_changed++] = {lane, own->rates().data()};
          for (std::size_t k = 0; k < rates.size(); k += kernels::numbers_in_a_line)
            __builtin_prefetch(own->rates().data() + k);
        }
      for (std::size_t k = 0; n_changed > 0 && k < rates.size(); ++k)
        for (std::size_t n = 0, point = job.momenta.in_fours[k]; n < n_changed; ++n)
          rates[k][changed[n].first] = changed[n].second[point];
    }

    void set_force(const std::size_t lane, const Visit &visit, const unsigned int axis)
    {
      const bool falls = is_falling(visit, axis);
      task.forces[axis][lane] = std::abs(job.cells[visit.cell][axis].field);
      task.falling[axis][lane] = falls ? 1 : 0;
      for (unsigned int k = 0; k < 4; ++k)
      {
        const std::size_t first = first_trace(visit.place(k), visit.quadrant, axis);
        task.given_traces[axis][k][lane] =
            reads_traces(visit, axis) ? job.given.traces + first : no_traces.data();
        task.swept_traces[axis][k][lane] = falls ? job.swept.traces + first : unused_traces.data();
      }
    }

    // The balance makes the force act exactly on the density's Maxwellian. So all that this leaves
    // in the equation of g is |v| M times its drift, less the density's upwind derivative.
    void set_drive(const std::size_t lane, const Visit &visit, const unsigned int axis)
    {
      const CellCoefficients &cell = job.cells[visit.cell][axis];
      const double direction = direction_of(visit.quadrant, axis), by_width = cell.inverse_width;
      const double *density = job.given.density + 4 * visit.cell;
      const std::ptrdiff_t stride = 4 * std::ptrdiff_t(axis == 0 ? 1 : extents[0]);
      const std::ptrdiff_t behind = visit.entrance(axis) == 0 ? -stride : stride;
      task.inverse_widths[axis][lane] = by_width;
      for (const unsigned int edge : {0, 1})
      {
        const unsigned int first = with_bit(edge, axis, 0), last = with_bit(edge, axis, 1);
        const unsigned int near = first ^ visit.quadrant, far = last ^ visit.quadrant;
        const double entering = visit.position[axis] == 0 ? 0 : density[behind + far];
        for (const unsigned int end : {0, 1})
        {
          const double *weights = problem.space.upwind().derivative[end];
          task.drive[axis].at[end == 0 ? first : last][lane] =
              direction * cell.drift[end == 0 ? near : far] -
              by_width * (weights[0] * (density[near] - entering) +
                          weights[1] * (density[far] - entering));
        }
      }
      for (unsigned int k = 0; k < 4 && axis == 1 && task.balances_lines; ++k)
      {
        task.fitted_of_own.at[k][lane] = direction * cell.fitted.of_own[k ^ visit.quadrant];
        task.fitted_of_other.at[k][lane] = direction * cell.fitted.of_other[k ^ visit.quadrant];
      }
    }

    // The traces and the walls come from main memory, in runs that are too short for the processor
    // to foresee.
    void list_upcoming(const Visits &visits)
    {
      for (const Visit &visit : visits)
        if (!visit.is_idle())
          for (const double *traces :
               {job.given.traces, static_cast<const double *>(job.swept.traces)})
            look_up_pages(traces + 4 * visit.cell * traces_per_place, 4 * traces_per_place);

      upcoming.clear();
      const auto add_face = [this](const double *values)
      {
        look_up_pages(values, 2 * n_points);
        upcoming.add(values, 2 * n_points);
      };
      for (std::size_t lane = 0; lane < n_lanes; ++lane)
      {
        const Visit &visit = visits[lane];
        if (visit.is_idle())
          continue;
        for (const unsigned int axis : {0, 1})
        {
          const std::size_t first = first_trace(4 * visit.cell, visit.quadrant, axis);
          if (is_falling(visit, axis))
            upcoming.add(job.swept.traces + first, n_lines, 4, traces_per_place);
          if (reads_traces(visit, axis))
            upcoming.add(job.given.traces + first, n_lines, 4, traces_per_place);
          if (visit.position[axis] == 0 && face_of(visit, axis, false).returns_electrons())
            add_face(wall_inflow(visit, axis));
          if (is_last(visit, axis) && face_of(visit, axis, true).returns_electrons())
            add_face(wall_outflow(visit, axis));
        }
        if (lane == 0 ? visit.position[1] > 0 : lane + 1 == n_lanes && !is_last(visit, 1))
          add_face(between_bands_at(visit)->data());

        if (!is_last(visit, 0)) // this list reads them, a step before the rest
          upcoming.add(
              &job.cells[visit.entrance(0) == 0 ? visit.cell + 1 : visit.cell - 1][0].inverse_width,
              sizeof(job.cells[0]) / sizeof(double));
        __builtin_prefetch(job.given.density + 4 * visit.cell);
        const Tally &tally = sweep.tallies[visit.quadrant][visit.cell];
        upcoming.add(tally.density.data(), sizeof(tally) / sizeof(double));
        if (task.n_groups > 0)
        {
          upcoming.add(job.given.excess + 4 * visit.cell * task.n_groups, 4 * task.n_groups);
          upcoming.add(sweep.collided_at(visit.quadrant, 4 * visit.cell), 4 * task.n_groups);
        }
      }

      task.upcoming = upcoming.runs();
      task.n_upcoming = upcoming.size();
    }

    void leave(const std::size_t lane, const Visit &visit)
    {
      Tally &tally = sweep.tallies[visit.quadrant][visit.cell];
      for (unsigned int k = 0; k < 4; ++k)
      {
        tally.density[k ^ visit.quadrant] = task.new_density.at[k][lane];
        tally.lost[k ^ visit.quadrant] = task.lost.at[k][lane];
      }
      for (unsigned int k = 0; k < 4 && task.n_groups > 0; ++k)
      {
        const double *of_maxwellian = kinds[lane]->tallies_of_maxwellian().data();
        const double own_density = task.density.at[k][lane] / problem.n_quadrants;
        double *groups = sweep.collided_at(visit.quadrant, visit.place(k));
        for (std::size_t g = 0; g < task.n_groups; ++g)
          groups[g] = collided[g].at[k][lane] + own_density * of_maxwellian[g];
      }

      for (const unsigned int axis : {0, 1})
      {
        tally.outflow[axis] = task.outflow[axis][lane];
        if (is_last(visit, axis) && axis == 1 && lane + 1 == n_lanes)
          pass_on(visit, axis,
                  [from = to_above.data()](const std::size_t point, const unsigned int k)
                  { return from[point][k]; });
        else if (is_last(visit, axis))
          pass_on(visit, axis,
                  [axis, lane, from = front.data()](const std::size_t point, const unsigned int k)
                  { return from[point].parts[axis][k][lane]; });
      }
    }

    // Call copy(value in the kernel's order, index in State::f), in pieces that stay in the cache.
    template <typename Copy>
    void for_each_value(const Visits &visits, const Copy &copy)
    {
      constexpr std::size_t piece = 64;
      for (std::size_t first = 0; first < n_points; first += piece)
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          for (unsigned int k = 0; k < 4 && !visits[lane].is_idle(); ++k)
          {
            const unsigned int quadrant = visits[lane].quadrant;
            const std::size_t start =
                problem.first_value(visits[lane].cell, quadrant, k ^ quadrant);
            for (std::size_t point = first, end = std::min(first + piece, n_points); point < end;
                 ++point)
              copy(values[point].at[k][lane], start + point);
          }
    }

    void set_extra(const Visits &visits)
    {
      if (task.extra == nullptr)
        return;
      if (std::any_of(visits.begin(), visits.end(), std::mem_fn(&Visit::is_idle)))
        std::fill(values.begin(), values.end(),
                  kernels::Corners()); // or they would feed on their f
      const double *history = job.stage.history != nullptr ? job.stage.history->data() : nullptr;
      const double *source = job.stage.source != nullptr ? job.stage.source->data() : nullptr;
      for_each_value(visits,
                     [history, source, shift = task.shift](double &value, const std::size_t k) {
                       value = (history != nullptr ? shift * history[k] : 0) +
                               (source != nullptr ? source[k] : 0);
                     });
    }

    void store_f(const Visits &visits)
    {
      if (task.f != nullptr)
        for_each_value(visits, [f = job.f.data()](const double value, const std::size_t k)
                       { f[k] = value; });
    }

    void show_means(const Visits &visits, const unsigned int quadrant) const
    {
      Means shown = {quadrant, {}, means[0].values};
      for (std::size_t lane = 0; lane < n_lanes; ++lane)
        shown.cells[lane] = visits[lane].quadrant == quadrant ? visits[lane].cell : no_cell;
      if (std::count(shown.cells.begin(), shown.cells.end(), no_cell) < std::ptrdiff_t(n_lanes))
        job.watcher(shown);
    }

    kernels::Diagonal task = {};
    Sweep &sweep;
    const Problem<2> &problem;
    const Job &job;
    Box<2> box;
    std::array<std::size_t, 2> extents;
    std::size_t n_points, n_lines, traces_per_place;
    std::size_t first_traces[4][2]; // by quadrant and axis

    std::array<const Collisions<2> *, n_lanes> kinds = {}; // whose rates each lane holds
    std::vector<kernels::Lanes> rates, means, work;
    std::vector<kernels::Corners> excess, collided, values;
    std::vector<kernels::FaceValues> front;
    Upcoming upcoming;
    Vector no_traces, unused_traces;
    Vector on_face;
    std::vector<kernels::OneFace> from_below, to_above;
    std::unique_ptr<kernels::OneFace[]> between_bands; // by column and point; not initialised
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
                            MomentumCoefficients(problem),
                            cell_coefficients(problem, old),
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

    // Only one thread may pass messages, and it must send all of a quadrant before it waits for the
    // next.
    for_ranges(order.size(), ranks.size() > 1 ? order.size() : 1,
               [&](const std::size_t first, const std::size_t end)
               {
                 Front front(*this, job);
                 const std::size_t at_once = ranks.size() > 1 ? 1 : end - first;
                 for (std::size_t k = first; k < end; k += at_once)
                   front.cross(&order[k], at_once);
               });
  }
}
