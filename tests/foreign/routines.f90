! Fortran routines that show what they were given.

subroutine aa(n, text)
  integer :: n
  character(10) :: text
  write (text, '(A,I0)') 'No.', n
end subroutine

subroutine lengths(first, n, second, a, b, used)
  character(*) :: first, second
  integer :: n, a, b, used
  a = len(first) + n
  b = len(second)
  used = len_trim(first)
end subroutine

integer function find(letter, text)
  character, value :: letter
  character(*) :: text
  find = 100 * len(text) + index(text, letter)
end function

subroutine kinds(a, b, c, d, e, total, positive)
  integer(1) :: a
  integer(2) :: b
  integer(8) :: c
  real :: d
  double precision :: e, total
  logical :: positive
  total = dble(a) + b + c + d + e
  positive = total > 0
end subroutine

subroutine increment(n)
  integer :: n
  n = n + 1
end subroutine

real function half(x)
  real :: x
  half = x / 2
end function

function repeated(word, n)
  character(12) :: repeated
  character(*) :: word
  integer :: n
  repeated = repeat(word, n)
end function

integer function element(m, n, a, i, j)
  integer :: m, n, i, j, a(m, n)
  element = a(i, j)
end function

subroutine label(l, m, n, a)
  integer :: l, m, n, i, j, k, a(l, m, n)
  forall (i = 1:l, j = 1:m, k = 1:n) a(i, j, k) = 100 * i + 10 * j + k
end subroutine

subroutine add_row(m, n, a)
  integer :: m, n, i
  double precision :: a(m, n)
  forall (i = 1:m) a(i, :) = a(i, :) + i
end subroutine

subroutine reverse_words(n, words)
  integer :: n
  character(*) :: words(n)
  words = words(n:1:-1)
end subroutine

subroutine square(z)
  complex(8) :: z
  z = z * z
end subroutine

module shapes
contains
  double precision function area(width, height)
    double precision :: width, height
    area = width * height
  end function

  integer function successor(n) bind(c, name='Successor')
    integer, value :: n
    successor = n + 1
  end function
end module
