! A Fortran program written against release 0.1. It never changes: see README.md.
module release_data
   use, intrinsic :: iso_c_binding, only: dp => c_double
   use curvquad
   implicit none

   real(dp), parameter :: pi = acos(-1.0_dp)
   real(dp), parameter :: house(2, 5) = reshape([0, 0, 2, 0, 2, 1, 1, 2, 0, 1], [2, 5])
   ! The integrals of 1, y, x^2 and y^2 over the house. That of xy is that of y.
   real(dp), parameter :: area = 3, of_y = 7/3.0_dp, of_xx = 23/6.0_dp, of_yy = 2.5_dp
   ! The unknowns of 1, x and y on it at degree 1.
   real(dp), parameter :: ones(5) = 1, xs(5) = house(1, :), ys(5) = house(2, :)
   ! The polynomials y, 2y, ..., 6y.
   real(dp), parameter :: multiples(18) = [0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 4, 0, 0, 5, 0, 0, 6]
   real(dp) :: disc_areas(2)
   integer :: cells_left = -1

contains

   integer function multiples_of_y(x, y, values) result(status)
      real(dp), intent(in) :: x, y
      real(dp), intent(out) :: values(:)
      integer :: k
      values = [(k*y + 0*x, k=1, size(values))]
      status = 0
   end function

   integer function y_times_nx(x, y, nx, ny, value) result(status)
      real(dp), intent(in) :: x, y, nx, ny
      real(dp), intent(out) :: value
      value = y*nx + x*ny ! ny is zero on the edge that it serves
      status = 0
   end function

   integer function parabola(t, xy, dxy) result(status)
      real(dp), intent(in) :: t
      real(dp), intent(out) :: xy(:), dxy(:)
      xy = [-t, 1 - t**2]
      dxy = [-1.0_dp, -2*t]
      status = 0
   end function

   ! Cancels unless its arguments describe one point of the house.
   integer function x_squared(edge, t, x, y, vertex, dx, dy, value) result(status)
      integer, intent(in) :: edge, vertex
      real(dp), intent(in) :: t, x, y, dx, dy
      real(dp), intent(out) :: value
      real(dp) :: misfit(4)
      misfit(1:2) = (1 - t)*house(:, edge) + t*house(:, mod(edge, 5) + 1) - [x, y]
      misfit(3:4) = house(:, vertex) + [dx, dy] - [x, y]
      value = x**2
      status = merge(0, 1, all(abs(misfit) < 1e-9_dp))
   end function

   integer function record_progress(done, total) result(status)
      integer, intent(in) :: done, total
      cells_left = total - done
      status = 0
   end function

   recursive integer function measure_disc(k, disc) result(status)
      integer, intent(in) :: k
      type(cq_cell), intent(inout) :: disc
      status = disc%add_circle(0.0_dp, 0.0_dp, radius=real(k, dp))
      if (status == 0) status = disc%integrate_polynomial(0, [1.0_dp], disc_areas(k))
   end function
end module release_data

program release_0_1
   use, intrinsic :: iso_c_binding, only: c_int32_t
   use release_data
   implicit none
   ! Forms are certified to 100 times the tolerance of 1e-10, and their factors here have norms of a few units.
   real(dp), parameter :: tight = 1e-9_dp, loose = 1e-7_dp
   type(cq_cell) :: cell
   ! Larger than any matrix that they hold.
   real(dp) :: a(16, 16), b(16)

   call cell%init()
   call require(cq_version_number() >= 100, 'the version number')
   call require(index(cq_version(), '.') > 1, 'the version')
   call require(len_trim(cq_simd_path()) > 0, 'the instruction set')
   call edges_of_every_kind()
   call refusals()
   call numbering()
   call matrices_by_each_choice_of_method()
   call forms(by_callback=.false.)
   call forms(by_callback=.true.)
   call points_and_projectors()
   call general_functions()
   call meshes()
   call cell%free()

contains

   subroutine require(condition, what)
      logical, intent(in) :: condition
      character(len=*), intent(in) :: what
      if (condition) return
      print '(4a)', 'failed: ', what, '; last error: ', trim(cell%last_error())
      error stop 1
   end subroutine

   subroutine ok(status)
      integer, intent(in) :: status
      call require(status == 0, 'a call that should succeed')
   end subroutine

   subroutine near(found, exact, tolerance, what)
      real(dp), intent(in) :: found(:), exact(:), tolerance
      character(len=*), intent(in) :: what
      call require(all(abs(found - exact) < tolerance), what)
   end subroutine

   real(dp) function pairing(test, trial)
      real(dp), intent(in) :: test(:), trial(:)
      pairing = dot_product(test, matmul(a(:size(test), :size(trial)), trial))
   end function

   pure function points(coordinates)
      integer, intent(in) :: coordinates(:)
      real(dp) :: points(2, size(coordinates)/2)
      points = reshape(real(coordinates, dp), shape(points))
   end function

   ! With plain powers of x and y as its monomials.
   subroutine set_house()
      call ok(cell%set_polygon(house))
      call ok(cell%set_frame(0.0_dp, 0.0_dp, 1.0_dp))
   end subroutine

   ! Clears the cell afterwards.
   subroutine check_area(exact, unknowns, what)
      real(dp), intent(in) :: exact
      integer, intent(in) :: unknowns
      character(len=*), intent(in) :: what
      integer :: n
      call ok(cell%num_dofs(n))
      call require(n == unknowns, 'the unknowns of '//what)
      call ok(cell%local_mass(a))
      call near([sum(a(:n, :n))/exact], [1.0_dp], tight, 'the area of '//what)
      call ok(cell%clear())
   end subroutine

   subroutine close_and_check_area(exact, what)
      real(dp), intent(in) :: exact
      character(len=*), intent(in) :: what
      call ok(cell%add_line(-1.0_dp, 0.0_dp, 1.0_dp, 0.0_dp))
      call check_area(exact, 3, what)
   end subroutine

   subroutine edges_of_every_kind()
      integer, parameter :: apex(6) = [1, 0, 0, 1, -1, 0]
      real(dp), parameter :: knots(6) = [0, 0, 0, 1, 1, 1]
      real(dp) :: sweep, point(2, 1), tangent(2, 1), frame(3)
      call ok(cell%arc_sweep(points(apex), sweep))
      call ok(cell%add_arc(1.0_dp, 0.0_dp, -1.0_dp, 0.0_dp, sweep))
      call ok(cell%edge_points(1, [0.5_dp], point, dxy=tangent))
      call near([sweep, point(2, 1), tangent(1, 1)], [pi, 1.0_dp, -pi], tight, 'the middle of an arc')
      call close_and_check_area(pi/2, 'an arc')
      call ok(cell%add_elliptic_arc(0.0_dp, 0.0_dp, 1.0_dp, 2.0_dp, 0.0_dp, 0.0_dp, pi))
      call close_and_check_area(pi, 'an elliptic arc')
      call ok(cell%add_bezier(points(apex)))
      call close_and_check_area(2/3.0_dp, 'a Bezier curve')
      call ok(cell%add_curve_through(points(apex)))
      call close_and_check_area(4/3.0_dp, 'a curve through nodes')
      call ok(cell%add_nurbs(2, points(apex), knots, 0.0_dp, 1.0_dp, weights=[1.0_dp, sqrt(0.5_dp), 1.0_dp]))
      call close_and_check_area(pi/2 - 1, 'a NURBS')
      call ok(cell%add_curve(parabola, t0=-1.0_dp))
      call close_and_check_area(4/3.0_dp, 'a callback')
      call ok(cell%add_ellipse(3.0_dp, 4.0_dp, 2.0_dp, 1.5_dp, rotation=0.3_dp))
      call ok(cell%begin_hole())
      call ok(cell%add_circle(3.0_dp, 4.0_dp, 0.5_dp))
      call ok(cell%get_frame(frame))
      call near(frame, [3.0_dp, 4.0_dp, sqrt(2.75_dp*pi)], tight, 'the frame')
      call check_area(2.75_dp*pi, 6, 'a ring')
   end subroutine

   subroutine refusals()
      integer :: n
      call require(cell%set_fallback(-7) == -2, 'an invalid argument')
      call require(len_trim(cell%last_error()) > 0, 'its message')
      call require(cell%set_tolerance(1e-300_dp) == -5, 'a limit')
      call require(cell%num_dofs(n) == -6, 'no geometry')
      call ok(cell%set_polygon(points([0, 0, 1, 0, 1, 0, 0, 1])))
      call require(cell%num_dofs(n) == -8, 'a repeated vertex')
      call ok(cell%set_polygon(points([0, 0, 2, 1, 2, 0, 0, 2])))
      call require(cell%num_dofs(n) == -9, 'crossing edges')
      call set_house()
      call require(cell%local_mass(a(:4, :5)) == -4, 'a small array')
      call ok(cell%begin_hole())
      call ok(cell%add_circle(9.0_dp, 9.0_dp, 1.0_dp))
      call require(cell%num_dofs(n) == -11, 'a misplaced hole')
      call ok(cell%clear())
   end subroutine

   subroutine numbering()
      ! Of a Gauss-Lobatto point of the arc.
      real(dp), parameter :: offset = sin(pi/2*sqrt(3/7.0_dp))/2
      integer :: kinds(11), owners(11), indices(11)
      real(dp) :: xy(2, 11)
      call ok(cell%set_degree(2))
      call ok(cell%add_line(0.0_dp, 0.0_dp, 1.0_dp, 0.0_dp))
      call ok(cell%add_line(1.0_dp, 0.0_dp, 1.0_dp, 1.0_dp))
      call ok(cell%add_arc(1.0_dp, 1.0_dp, 0.0_dp, 1.0_dp, sweep=pi))
      call ok(cell%add_line(0.0_dp, 1.0_dp, 0.0_dp, 0.0_dp))
      call ok(cell%get_dofs(kinds, owners, indices, xy))
      call require(all(kinds == [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 3]), 'the kinds of the unknowns')
      call require(all(owners == [1, 2, 3, 4, 1, 2, 3, 3, 3, 4, 0]), 'their owners')
      call require(all(indices == [1, 1, 1, 1, 1, 1, 1, 2, 3, 1, 1]), 'their indices')
      call near([xy(1, 5), xy(1, 7), xy(2, 8)], [0.5_dp, 0.5_dp + offset, 1.5_dp], tight, 'their positions')
      call ok(cell%set_edge_direction(3, -1))
      call ok(cell%get_dofs(xy=xy))
      call near([xy(1, 7)], [0.5_dp - offset], tight, 'a reversed edge')

      call ok(cell%set_curved_traces(CQ_TRACES_PARAMETER))
      call ok(cell%set_edge_dofs(CQ_EDGE_MOMENTS))
      call ok(cell%set_interior_dofs(CQ_INTERIOR_MOMENTS))
      call ok(cell%set_permutation([1, 3, 5, 7, 2, 4, 6, 8, 9]))
      call ok(cell%get_dofs(kind=kinds, owner=owners))
      call require(all(kinds(:9) == [0, 2, 0, 2, 0, 2, 0, 2, 4]), 'the kinds of permuted moments')
      call require(all(owners(:9) == [1, 1, 2, 2, 3, 3, 4, 4, 0]), 'the owners of permuted moments')
      call ok(cell%set_curved_traces(CQ_TRACES_FULL))
      call ok(cell%set_edge_dofs(CQ_EDGE_VALUES))
      call ok(cell%set_interior_dofs(CQ_INTERIOR_BUBBLES))
   end subroutine

   ! The entries of a re-entrant vertex, an edge beside it and the bubble, which no polynomial determines.
   subroutine check_reference_entries()
      real(dp) :: estimate
      call ok(cell%set_polygon(points([0, 0, 110, 0, 100, 90, 60, 45, 10, 100])/100))
      call ok(cell%local_stiffness(a))
      call near([a(4, 4), a(4, 8), a(11, 11)], [1.313960426514_dp, -0.177857639598_dp, 0.021920899204_dp], tight, 'stiffness')
      call ok(cell%local_mass(a))
      call near([a(4, 4), a(4, 8), a(11, 11)], [0.023823300885_dp, 0.008973501857_dp, 0.000491776401_dp], tight, 'mass')
      call ok(cell%error_estimate(estimate))
      call require(estimate >= 0, 'the estimate')
   end subroutine

   subroutine matrices_by_each_choice_of_method()
      integer :: method
      call ok(cell%set_degree(2))
      call ok(cell%set_tolerance(1e-10_dp))
      call check_reference_entries()
      call ok(cell%set_fallback(CQ_FALLBACK_ALWAYS))
      call check_reference_entries()
      call ok(cell%get_method(method))
      call require(method == 3, 'the number of the fallback')
      call ok(cell%set_fallback(CQ_FALLBACK_AUTOMATIC))
      call ok(cell%use_kress(64))
      call check_reference_entries()
      call ok(cell%use_kress(0))
      call ok(cell%set_degree(1))
   end subroutine

   subroutine forms(by_callback)
      logical, intent(in) :: by_callback
      real(dp), parameter :: x_along_x(10) = [0, 0, 2, 0, 2, 0, 1, 0, 0, 0], y_along_y(10) = [0, 0, 0, 0, 0, 1, 0, 2, 0, 1]
      call set_house()
      if (by_callback) call ok(cell%local_form_fn(CQ_VALUE, CQ_DX, 1, multiples_of_y, a))
      if (.not. by_callback) call ok(cell%local_form(CQ_VALUE, CQ_DX, 1, multiples(:3), a))
      call near([pairing(ones, xs), pairing(xs, ones)], [1, 0]*of_y, loose, 'a form')
      if (by_callback) call ok(cell%local_diffusion_fn(1, multiples_of_y, a))
      if (.not. by_callback) call ok(cell%local_diffusion(1, multiples(:9), a))
      call near([pairing(xs, xs), pairing(xs, ys), pairing(ys, ys)], [1, 2, 3]*of_y, loose, 'diffusion')
      if (by_callback) call ok(cell%local_advection_fn(1, multiples_of_y, a))
      if (.not. by_callback) call ok(cell%local_advection(1, multiples(:6), a))
      call near([pairing(ones, xs), pairing(ones, ys)], [1, 2]*of_y, loose, 'advection')
      if (by_callback) call ok(cell%local_operator_fn(1, multiples_of_y, a))
      if (.not. by_callback) call ok(cell%local_operator(1, multiples, a))
      call near([pairing(xs, ones), pairing(ones, xs)], [6, 10]*of_y, loose, 'the operator')
      if (by_callback) call ok(cell%local_elasticity_fn(1, multiples_of_y, a))
      if (.not. by_callback) call ok(cell%local_elasticity(1, multiples, a))
      call near([pairing(x_along_x, y_along_y), pairing(y_along_y, y_along_y)], [2, 4]*of_y, loose, 'elasticity')
      if (by_callback) call ok(cell%local_load_fn(1, multiples_of_y, b))
      if (.not. by_callback) call ok(cell%local_load(1, multiples(:3), b))
      call near([sum(b(:5)), dot_product(b(:5), ys)], [of_y, of_yy], tight, 'a load')
      if (by_callback) call ok(cell%interpolate_fn(1, multiples_of_y, b))
      if (.not. by_callback) call ok(cell%interpolate(1, multiples(:3), b))
      call near(b(:5), ys, tight, 'an interpolant')
      if (by_callback) call ok(cell%edge_mass_fn(2, 1, y_times_nx, a))
      if (.not. by_callback) call ok(cell%edge_mass(2, 1, multiples(:3), a))
      call near(a(:5, 3), [0, 1, 3, 0, 0]/12.0_dp, tight, 'the mass of an edge')
      if (by_callback) call ok(cell%edge_load_fn(2, 1, y_times_nx, b))
      if (.not. by_callback) call ok(cell%edge_load(2, 1, multiples(:3), b))
      call near(b(:5), [0, 1, 2, 0, 0]/6.0_dp, tight, 'the load of an edge')
   end subroutine

   subroutine points_and_projectors()
      real(dp) :: nodes(2, 6), values(5, 2), dx(5, 2), dy(5, 2)
      integer :: n, inside(2)
      call set_house()
      call ok(cell%num_cubature_nodes(2, n))
      call ok(cell%cubature(2, nodes, b(:6)))
      call near([sum(b(:n)*nodes(1, :n)**2)], [of_xx], tight, 'the cubature rule')
      call ok(cell%set_point_accuracy(1e-9_dp))
      call ok(cell%evaluate(points([3, 2, 20, 20])/4, values, dx, dy, inside))
      call require(all(inside == [1, 0]), 'which points are inside')
      call near([matmul(xs, values), matmul(xs, dx), matmul(xs, dy)], [3, 0, 4, 0, 0, 0]/4.0_dp, loose, 'point values')
      call ok(cell%moments(CQ_VALUE, 1, a))
      call near(matmul(a(:3, :5), xs), [area, of_xx, of_y], tight, 'moments')
      call ok(cell%energy_moments(1, a))
      call near(matmul(a(:3, :5), ys), [0, 0, 1]*area, tight, 'energy moments')
      call ok(cell%l2_projector(CQ_DY, 0, a))
      call near(matmul(a(:1, :5), ys), [1.0_dp], tight, 'the L2 projector')
      call ok(cell%energy_projector(CQ_MEAN_CELL, 0, a))
      call near(matmul(a(:1, :5), ys), [of_y/area], tight, 'the energy projector')
   end subroutine

   function trace_nodes() result(xy)
      real(dp), allocatable :: xy(:, :)
      integer :: n
      call ok(cell%num_trace_nodes(n))
      allocate (xy(2, n))
      call ok(cell%get_trace_nodes(xy=xy))
   end function

   subroutine general_functions()
      real(dp) :: results(5), gradient(2, 1)
      integer :: v, w
      call set_house()
      call ok(cell%hint_exponent(1, 2.0_dp))
      call ok(cell%add_function(v, trace=x_squared, laplacian=[2.0_dp]))
      call ok(cell%add_sampled_function(w, matmul([0.0_dp, 1.0_dp], trace_nodes())))
      call require(v == 1 .and. w == 2, 'the numbers of functions')
      call ok(cell%integrate_polynomial(1, multiples(:3), results(1)))
      call ok(cell%h1_product(v, v, results(2)))
      call ok(cell%l2_product(w, w, results(3)))
      call ok(cell%function_moment(v, 0, [2.0_dp], results(4)))
      call near(results(:4), [of_y, 4*of_xx, of_yy, 2*of_xx], loose, 'integrals of functions')
      call ok(cell%function_error_estimate(results(5)))
      call require(results(5) >= 0, 'their estimate')
      call ok(cell%function_values(v, points([3, 2])/4, results(1:1), gradient))
      call ok(cell%function_on_edge(w, 1, [0.5_dp], results(2:2), results(3:3)))
      call near([results(:3), gradient], [9, -16, 0, 24, 0]/16.0_dp, loose, 'values of functions')
      call ok(cell%clear_functions())
      call require(cell%l2_product(v, v, results(1)) == -2, 'a function that was removed')

      call ok(cell%clear())
      call ok(cell%add_circle(0.0_dp, 0.0_dp, 2.0_dp))
      call ok(cell%begin_hole())
      call ok(cell%add_circle(0.0_dp, 0.0_dp, 1.0_dp))
      call ok(cell%add_sampled_function(v, log(norm2(trace_nodes(), dim=1))))
      call ok(cell%function_logarithms(v, coefficients=results(1:1)))
      call near(results(:1), [1.0_dp], loose, 'the logarithm of a hole')
   end subroutine

   ! A square, and a half disc on its right side.
   subroutine meshes()
      real(dp), parameter :: xy(2, 4) = reshape([0, 0, 1, 0, 1, 1, 0, 1], [2, 4]), sweeps(6) = [0, 0, 0, 0, 1, 0]*pi
      integer(c_int32_t), parameter :: starts(3) = [1, 5, 7], indices(6) = [1, 2, 3, 4, 2, 3]
      integer :: ndofs(2), offsets(3), status(2)
      real(dp) :: stiffness(25), mass(25)
      call ok(cell%set_threads(2))
      call ok(cell%set_cache_size(1))
      call ok(cell%batch_offsets(starts, indices, ndofs, offsets, sweeps))
      call require(all(ndofs == [4, 3]) .and. all(offsets == [1, 17, 26]), 'the offsets of a batch')
      call ok(cell%batch_matrices(xy, starts, indices, status, stiffness, mass, sweeps, record_progress))
      call require(all(status == 0) .and. cells_left == 0, 'the end of a batch')
      call near([stiffness(:4), sum(mass(17:))], [[4, -1, -2, -1]/6.0_dp, pi/8], tight, 'the matrices of a batch')
      call ok(cell%set_mesh_cell(xy, starts, indices, 2, sweeps))
      call check_area(pi/8, 3, 'a cell of a mesh')
      call ok(cell%batch_each(2, measure_disc))
      call near(disc_areas, [pi, 4*pi], tight, 'the tasks of a batch')
   end subroutine
end program release_0_1
