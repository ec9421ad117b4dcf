! Edges from arrays and from callbacks, with and without their optional arguments.
module geometry_tests
   use checks
   implicit none
   private
   public :: test_geometry

contains

   subroutine test_geometry()
      real(dp), parameter :: corner(2, 3) = reshape([1, 0, 1, 1, 0, 1], [2, 3])
      real(dp), parameter :: knots(6) = [0, 0, 0, 1, 1, 1]
      real(dp) :: xy(2, 1), dxy(2, 1), sweep

      call ok(cell%clear())
      call ok(cell%add_ellipse(0.0_dp, 0.0_dp, 2.0_dp, 1.0_dp))
      call ok(cell%begin_hole())
      call ok(cell%add_circle(0.0_dp, 0.0_dp, 0.5_dp))
      call has_area(1.75_dp*pi, 'an ellipse with a hole')

      call begin_quadrant()
      call ok(cell%add_nurbs(2, corner, knots, 0.0_dp, 1.0_dp, weights=[1.0_dp, sqrt(0.5_dp), 1.0_dp]))
      call has_area(pi/4, 'a NURBS quadrant')
      call begin_quadrant()
      call refused(cell%add_nurbs(2, corner, knots, 0.0_dp, 1.0_dp, [1.0_dp]), CQ_INVALID_ARGUMENT, 'must have size 3')
      call ok(cell%add_nurbs(2, corner, knots, 0.0_dp, 1.0_dp))
      call has_area(5.0_dp/6, 'a B-spline quadrant')

      call begin_quadrant()
      call ok(cell%add_curve(quarter_circle))
      call has_area(pi/4, 'a quadrant from a callback')
      call ok(cell%edge_points(2, [0.25_dp], xy, dxy))
      call near([xy, dxy], [0.25_dp, 0.0_dp, 1.0_dp, 0.0_dp], 'a point of the second edge')

      call begin_quadrant()
      call ok(cell%add_curve_through_lobatto(corner))
      call has_area(7.0_dp/6, 'a parabola through Gauss-Lobatto nodes')
      call begin_quadrant()
      call refused(cell%add_curve_through_at(corner, [0.0_dp, 1.0_dp]), CQ_INVALID_ARGUMENT, 'must have size 3')
      call ok(cell%add_curve_through_at(corner, [0.0_dp, 1.0_dp, 4.0_dp]))
      call has_area(25.0_dp/18, 'a parabola through nodes at given parameters')

      call begin_quadrant()
      call ok(cell%add_line(1.0_dp, 1e-7_dp, 0.0_dp, 1.0_dp))
      call ok(cell%set_repair(1e-6_dp))
      call has_area(0.5_dp, 'a triangle with a gap')
      call ok(cell%set_repair(0.0_dp))

      call ok(cell%arc_sweep(corner, sweep))
      call near([sweep], [pi], 'the sweep through three points')
   end subroutine

   subroutine begin_quadrant()
      call ok(cell%clear())
      call ok(cell%add_line(0.0_dp, 1.0_dp, 0.0_dp, 0.0_dp))
      call ok(cell%add_line(0.0_dp, 0.0_dp, 1.0_dp, 0.0_dp))
   end subroutine

   subroutine has_area(exact, what)
      real(dp), intent(in) :: exact
      character(len=*), intent(in) :: what
      real(dp) :: frame(3)
      call ok(cell%get_frame(frame))
      call near([frame(3)**2], [exact], what)
   end subroutine

   integer function quarter_circle(t, xy, dxy)
      real(dp), intent(in) :: t
      real(dp), intent(out) :: xy(:), dxy(:)
      xy = [cos(pi/2*t), sin(pi/2*t)]
      dxy = pi/2*[-xy(2), xy(1)]
      quarter_circle = 0
   end function
end module geometry_tests
