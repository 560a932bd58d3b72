program Classes1;
type
  Animal = class { error }
    procedure speak;
  end;
begin
end.
