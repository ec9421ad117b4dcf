curvquad_add_program(release_0_1_c program.c curvquad::curvquad m)

if(CMAKE_Fortran_COMPILER)
  curvquad_add_program(release_0_1_fortran "curvquad_c.f90;curvquad.f90;program.f90" curvquad::curvquad)
  set_target_properties(release_0_1_fortran PROPERTIES Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/modules")
endif()
