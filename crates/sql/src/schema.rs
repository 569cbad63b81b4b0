//! What a database says of one of its tables.

use crate::column::{Column, Storage, Type};
use crate::connection::Connection;
use crate::failure::Attempt;
use crate::value::Value;

const SQLITE_COLUMNS: &str =
    "SELECT name, type, \"notnull\", pk FROM pragma_table_xinfo($1, $2) WHERE hidden <> 1 ORDER BY cid";
const SQLITE_KIND: &str = "SELECT type = 'view', wr, strict FROM pragma_table_list($1) \
    WHERE $2 IS NULL OR schema = $2 COLLATE NOCASE ORDER BY schema <> 'temp', schema <> 'main'";
/// A domain counts as its base type.
const POSTGRES_COLUMNS: &str = "SELECT a.attname, \
    CASE t.typtype WHEN 'd' THEN format_type(t.typbasetype, t.typtypmod) \
    ELSE format_type(t.oid, a.atttypmod) END, \
    a.attnotnull, c.relkind IN ('r', 'p') \
    FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_class c ON c.oid = a.attrelid \
    JOIN pg_catalog.pg_type t ON t.oid = a.atttypid \
    WHERE c.oid = to_regclass($1) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum";

#[derive(Clone)]
pub struct TableName {
    pub schema: Option<String>,
    pub name: String,
}

pub struct Schema {
    pub columns: Vec<Column>,
    /// The quoted columns that tell a row from an equal one. A view has none.
    pub key: Vec<String>,
}

pub fn quote(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

impl TableName {
    pub fn quoted(&self) -> String {
        self.schema.iter().chain([&self.name]).map(|part| quote(part)).collect::<Vec<_>>().join(".")
    }
}

fn text(value: &Value) -> String {
    if let Value::Text(bytes) = value { String::from_utf8_lossy(bytes).into_owned() } else { String::new() }
}

fn is_true(value: &Value) -> bool {
    *value != Value::Integer(0)
}

/// The column that a row of a catalogue describes by its name, its type and whether it is NOT NULL.
fn column(row: &[Value], is_sqlite: bool) -> Column {
    let type_name = text(&row[1]).to_lowercase();
    let (own, storage) = if is_sqlite {
        Type::of_sqlite(&type_name)
    } else {
        (Type::of_postgres(&type_name), Storage::Parsed)
    };
    Column { name: text(&row[0]), type_name, declared: own, own, storage, is_nullable: !is_true(&row[2]) }
}

/// The schema of a table or view, if there is one of this name.
pub fn describe(connection: &mut Connection, table: &TableName) -> Attempt<Option<Schema>> {
    let is_sqlite = connection.is_sqlite();
    let name = [Value::text(&table.name), table.schema.as_ref().map_or(Value::Null, Value::text)];
    let rows = match is_sqlite {
        true => connection.rows(SQLITE_COLUMNS, &name)?,
        false => connection.rows(POSTGRES_COLUMNS, &[Value::text(table.quoted())])?,
    };
    let Some(first) = rows.first() else { return Ok(None) };
    let mut columns: Vec<_> = rows.iter().map(|row| column(row, is_sqlite)).collect();
    let key = if is_sqlite {
        let kinds = connection.rows(SQLITE_KIND, &name)?;
        // Only in a STRICT table does the type ANY leave values alone.
        if kinds.first().is_some_and(|kind| is_true(&kind[2])) {
            columns
                .iter_mut()
                .filter(|it| it.own == Type::Any)
                .for_each(|it| it.storage = Storage::Unchanged);
        }
        match kinds.first() {
            Some(kind) if is_true(&kind[1]) => {
                rows.iter().filter(|row| is_true(&row[3])).map(|row| text(&row[0])).collect()
            }
            Some(kind) if !is_true(&kind[0]) => {
                let is_free =
                    |name: &&str| columns.iter().all(|column| !column.name.eq_ignore_ascii_case(name));
                ["rowid", "_rowid_", "oid"].into_iter().find(is_free).map(String::from).into_iter().collect()
            }
            _ => Vec::new(),
        }
    } else {
        // A place can be used again, but not by the same transaction while the first row is visible.
        ["tableoid", "ctid", "xmin"].into_iter().filter(|_| is_true(&first[3])).map(String::from).collect()
    };
    Ok(Some(Schema { columns, key: key.iter().map(|name: &String| quote(name)).collect() }))
}
