! curvquad for Fortran 2008: native arrays, strings and procedures.  SPDX-License-Identifier: MIT OR Apache-2.0
!@notice
! Compile it after curvquad_c.f90, with the integer kind of your own code. docs/fortran.md lists the methods.
module curvquad
   use, intrinsic :: iso_c_binding
   use curvquad_c, c_version => cq_version, c_version_number => cq_version_number, c_simd_path => cq_simd_path
   implicit none
   private
   public :: cq_cell, cq_version, cq_version_number, cq_simd_path
!@constants

   integer, parameter :: MESSAGE_LENGTH = 512
   ! Marks the entries of an integer array that the library has left alone.
   integer(c_int32_t), parameter :: UNSET = -huge(0_c_int32_t)

   ! A handle: call init before use and free after. Assignment makes a second name for the same cell.
   type :: cq_cell
      type(c_ptr) :: handle = c_null_ptr
      ! Not blank if the last failure was found in this module.
      character(len=128), private :: complaint = ''
   contains
      procedure :: init, free, last_error
!@bindings
   end type

   ! Generic names, since gfortran confuses a procedure with the C function of the same name.
   interface cq_version
      module procedure version_text
   end interface
   interface cq_version_number
      module procedure version_number
   end interface
   interface cq_simd_path
      module procedure simd_path
   end interface

   abstract interface
!@interfaces
   end interface

   ! The context that C hands back to a callback.
   type :: callbacks
!@components
   end type

contains

   subroutine init(cell)
      class(cq_cell), intent(out) :: cell
      cell%handle = cq_cell_new()
   end subroutine

   subroutine free(cell)
      class(cq_cell), intent(inout) :: cell
      call cq_cell_free(cell%handle)
      cell%handle = c_null_ptr
   end subroutine

   ! Padded with blanks, since gfortran's results of deferred length are not safe in threads.
   character(len=MESSAGE_LENGTH) function last_error(cell) result(message)
      class(cq_cell), intent(in) :: cell
      if (.not. c_associated(cell%handle)) then
         message = 'the cell has no handle; call init first'
      else if (cell%complaint /= '') then
         message = cell%complaint
      else
         message = text_at(cq_last_error(cell%handle))
         if (names_an_index(message)) message = trim(message)//' (a place in the cell or an array counts from 0)'
      end if
   end function

   function version_text() result(text)
      character(len=:), allocatable :: text
      text = trim(text_at(c_version()))
   end function

   integer function version_number()
      version_number = c_version_number()
   end function

   function simd_path() result(text)
      character(len=:), allocatable :: text
      text = trim(text_at(c_simd_path()))
   end function

   character(len=MESSAGE_LENGTH) function text_at(address) result(text)
      type(c_ptr), intent(in) :: address
      character(kind=c_char), pointer :: letters(:)
      integer :: i
      call c_f_pointer(address, letters, [MESSAGE_LENGTH])
      text = ''
      do i = 1, MESSAGE_LENGTH
         if (letters(i) == c_null_char) exit
         text(i:i) = letters(i)
      end do
   end function

   logical function names_an_index(message)
      character(len=*), intent(in) :: message
      character(len=*), parameter :: nouns(*) = [character(len=8) :: &
         'edge', 'edges', 'vertex', 'vertices', 'hole', 'holes', 'point', 'function']
      integer :: i, digit
      names_an_index = index(message, '[') > 0
      do i = 1, size(nouns)
         do digit = iachar('0'), iachar('9')
            if (index(message, trim(nouns(i))//' '//achar(digit)) > 0) names_an_index = .true.
         end do
      end do
      ! Numbers in a mesh count from the caller's base.
      if (index(message, 'the mesh has') > 0) names_an_index = .false.
   end function

   ! A value beyond 32 bits becomes one that the library refuses, and does not wrap round to one that it accepts.
   elemental integer(c_int32_t) function narrow(value)
      integer, intent(in) :: value
      narrow = int(max(-int(huge(0_c_int32_t)), min(int(huge(0_c_int32_t)), value)), c_int32_t)
   end function

   ! The number of monomials up to a degree. The library refuses the degrees that are clipped here.
   pure integer function monomials(degree)
      integer, intent(in) :: degree
      integer :: clipped
      clipped = max(0, min(1000, degree))
      monomials = (clipped + 1)*(clipped + 2)/2
   end function

   logical function misshapen(cell, name, found, wanted)
      class(cq_cell), intent(inout) :: cell
      character(len=*), intent(in) :: name
      integer, intent(in) :: found(:), wanted(:)
      character(len=48) :: shapes(2)
      misshapen = any(found /= wanted)
      if (.not. misshapen) return
      write (shapes(1), '(i0, :, " by ", i0)') found
      write (shapes(2), '(i0, :, " by ", i0)') wanted
      cell%complaint = name//' has size '//trim(shapes(1))//'; it must have size '//shapes(2)
   end function

   ! Allocates the copy of an integer array that C needs.
   logical function no_room(cell, copy, length, stat)
      class(cq_cell), intent(inout) :: cell
      integer(c_int32_t), allocatable, intent(out) :: copy(:)
      integer, intent(in) :: length
      integer, intent(inout) :: stat
      integer :: failure
      allocate (copy(length), stat=failure)
      no_room = failure /= 0
      if (.not. no_room) return
      stat = CQ_OUT_OF_MEMORY
      cell%complaint = 'there is no memory for a copy of an integer array'
   end function

!@procedures
end module curvquad
