subroutine aa(n, text)
  integer :: n
  character(10) :: text
  text = repeat('*', n)
end subroutine
