% The parts of dates, and dates in text.

:- module(date, [date_time_value/3, day_of_the_week/2, day_of_the_year/2, parse_time/2, parse_time/3]).

:- use_module(library(dcg/basics), [blanks//0, digit//1, digits//1]).

%! date_time_value(?Key, +Date, ?Value)
%  Value is a part of the date/9 term Date. Key is year, month, day, hour, minute, second, utc_offset,
%  time_zone, daylight_saving, date or time.
date_time_value(year, date(Year, _, _, _, _, _, _, _, _), Year).
date_time_value(month, date(_, Month, _, _, _, _, _, _, _), Month).
date_time_value(day, date(_, _, Day, _, _, _, _, _, _), Day).
date_time_value(hour, date(_, _, _, Hour, _, _, _, _, _), Hour).
date_time_value(minute, date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second, date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset, date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone, date(_, _, _, _, _, _, _, Zone, _), Zone) :- Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, Saving), Saving) :- Saving \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

days_since_1970(Year, Month, Day, Days) :-
    must_be(list(integer), [Year, Month, Day]),
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    Days is round(Stamp / 86400).

%! day_of_the_week(+Date, -Day)
%  The date(Year, Month, Day) falls on this Day, from 1 for Monday to 7 for Sunday.
day_of_the_week(date(Year, Month, Day), Weekday) :-
    days_since_1970(Year, Month, Day, Days),
    Weekday is (Days + 3) mod 7 + 1.

%! day_of_the_year(+Date, -Day)
%  The date(Year, Month, Day) is this Day of its year, counted from 1.
day_of_the_year(date(Year, Month, Day), Number) :-
    days_since_1970(Year, Month, Day, Days),
    days_since_1970(Year, 1, 1, First),
    Number is Days - First + 1.

%! parse_time(+Text, -Stamp)
%! parse_time(+Text, ?Format, -Stamp)
%  Stamp is the time in Text. Format is iso_8601, for a calendar, week or ordinal date with an optional
%  time and zone, or rfc_1123. A time without a zone is local, and a date alone is in UTC.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).

parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    phrase(moment(Format, Date), Codes), !,
    date_time_stamp(Date, Stamp).

moment(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    field(4, 0, 9999, Year),
    day_in(Year, Month, Day),
    (   ( "T" ; " " ) -> clock(Hour, Minute, Second), zone(Offset)
    ;   { Hour = 0, Minute = 0, Second = 0, Offset = 0 }
    ).
moment(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    [_, _, _], ",", blanks, ( field(2, 1, 31, Day) ; field(1, 1, 9, Day) ), blanks, month(Month), blanks,
    field(4, 0, 9999, Year), blanks, clock(Hour, Minute, Second), blanks, zone(Offset).

% A day outside its month counts on from the start of that month.
day_in(_, Month, Day) --> "-", field(2, 1, 12, Month), ( "-" -> field(2, 1, 31, Day) ; { Day = 1 } ).
day_in(_, Month, Day) --> field(2, 1, 12, Month), field(2, 1, 31, Day).
day_in(_, 1, Day) --> hyphen, field(3, 1, 366, Day).
day_in(Year, 1, Day) -->
    hyphen, "W", field(2, 1, 53, Week), ( hyphen, field(1, 1, 7, Weekday) ; { Weekday = 1 } ),
    % The first week is the one with the fourth of January.
    { day_of_the_week(date(Year, 1, 4), Fourth), Day is 7 * (Week - 1) + Weekday + 4 - Fourth }.

hyphen --> ( "-" -> [] ; [] ).

month(Month) -->
    [A, B, C],
    { atom_codes(Name, [A, B, C]),
      nth1(Month, ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Name) }.

clock(Hour, Minute, Second) -->
    field(2, 0, 24, Hour), next_field(59, Minute), next_field(60, Whole),
    (   ( "." ; "," ), digit(First), digits(Rest)
    ->  { number_codes(Fraction, [0'0, 0'., First|Rest]), Second is Whole + Fraction }
    ;   { Second = Whole }
    ).

next_field(High, Value) --> ( ( ":" ; [] ), field(2, 0, High, Value) -> [] ; { Value = 0 } ).

% The offset is in seconds west of Greenwich, and stays unbound for local time.
zone(0) --> ( "Z" ; "GMT" ; "UTC" ), !.
zone(Offset) -->
    ( "+", { Sign = -1 } ; "-", { Sign = 1 } ), !,
    field(2, 0, 24, Hours), next_field(59, Minutes),
    { Offset is Sign * 60 * (60 * Hours + Minutes) }.
zone(_) --> [].

field(Width, Low, High, Value) -->
    { length(Codes, Width) },
    foldl(digit, Codes),
    { number_codes(Value, Codes), between(Low, High, Value) }.
