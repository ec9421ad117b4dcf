! Matrices, loads and unknowns: array sections, callbacks, and indices that count from 1.
module element_tests
   use checks
   implicit none
   private
   public :: test_matrices, test_callbacks, test_unknowns

contains

   subroutine test_matrices()
      real(dp) :: a(12, 7), values(5, 2), dy(5, 2)
      integer :: inside(2)

      call ok(cell%set_polygon(house))
      a = -1
      call ok(cell%local_mass(a(2::2, :)))
      call near([sum(a(2:10:2, :5))], [3.0_dp], 'mass in a strided section')
      call require(count(a < -0.5_dp) == size(a) - 25, 'the rest of the array is left alone')
      call refused(cell%local_stiffness(a(:4, :)), CQ_ARRAY_TOO_SMALL, '5 by 5')

      call ok(cell%local_advection(0, [0.0_dp, 2.0_dp], a))
      call near([sum(matmul(a(:5, :5), house(2, :)))], [6.0_dp], 'advection of y')
      call refused(cell%local_diffusion(1, [1.0_dp, 0.0_dp, 1.0_dp], a), CQ_INVALID_ARGUMENT, 'c has size 3')

      call ok(cell%evaluate(reshape([0.5_dp, 0.25_dp, 9.0_dp, 9.0_dp], [2, 2]), values, dy=dy, inside=inside))
      call require(all(inside == [1, 0]), 'which points are inside')
      call near([matmul(house, values(:, 1)), matmul(house, dy(:, 1))], [0.5_dp, 0.25_dp, 0.0_dp, 1.0_dp], 'values')
   end subroutine

   subroutine test_callbacks()
      real(dp) :: a(5, 5), b(5)

      call ok(cell%set_polygon(house))
      call ok(cell%local_diffusion_fn(1, conductivity, a))
      call near([dot_product(house(2, :), matmul(a, house(2, :)))], [3 + 7.0_dp/3], 'a tensor from a callback')
      call ok(cell%edge_load_fn(2, 1, outflow, b))
      call near(b, [0.0_dp, 1.0_dp, 1.0_dp, 0.0_dp, 0.0_dp], 'a flux through the second edge')
      call refused(cell%local_load_fn(1, cancel, b), CQ_CANCELLED, '')
      call near(b(2:3), [1.0_dp, 1.0_dp], 'a cancelled call leaves its output alone')
   end subroutine

   subroutine test_unknowns()
      integer :: n, kinds(10), owners(10), places(10)
      real(dp) :: xy(2, 4)

      call ok(cell%set_polygon(square))
      call ok(cell%set_permutation([4, 1, 2, 3]))
      call ok(cell%get_dofs(xy=xy))
      call near([xy], [square(:, [2, 3, 4, 1])], 'a permutation')
      call ok(cell%set_permutation([integer ::]))

      call ok(cell%set_degree(2))
      call ok(cell%num_dofs(n))
      owners = 77
      call ok(cell%get_dofs(kinds, owners, places))
      call require(n == 9 .and. all(owners == [1, 2, 3, 4, 1, 2, 3, 4, 0, 77]), 'the owners of the unknowns')
      call require(all(places(:9) == 1) .and. kinds(9) == CQ_DOF_BUBBLE, 'their places and kinds')
      call ok(cell%set_degree(1))
   end subroutine

   integer function conductivity(x, y, values)
      real(dp), intent(in) :: x, y
      real(dp), intent(out) :: values(:)
      call require(size(values) == 3, 'a tensor has three components')
      values = [1 + x, 0.0_dp, 1 + y]
      conductivity = 0
   end function

   integer function outflow(x, y, nx, ny, value)
      real(dp), intent(in) :: x, y, nx, ny
      real(dp), intent(out) :: value
      value = x*nx + y*ny
      outflow = 0
   end function

   integer function cancel(x, y, values)
      real(dp), intent(in) :: x, y
      real(dp), intent(out) :: values(:)
      values = x + y
      cancel = 1
   end function
end module element_tests
