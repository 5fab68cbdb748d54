//! Writes small IFC models of services. Lengths are in metres.

use std::fmt::Write as _;

use glam::DVec3;

pub type At = [f64; 3];

/// The reference of the one geometric context.
const CONTEXT: &str = "#7";

/// Its storeys are `Ground`, `First` and `Second`, 3 m apart. Elements are in none of them.
pub struct Model {
    records: Vec<String>,
}

impl Model {
    pub fn new() -> Self {
        let mut model = Self { records: Vec::new() };
        let metre = model.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
        let units = model.add(&format!("IFCUNITASSIGNMENT(({metre}))"));
        let origin = model.frame([0.0; 3], DVec3::Z);
        let context = model.add(&format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{origin},$)"));
        assert_eq!(context, CONTEXT);
        model.rooted("IFCPROJECT", "P", &format!("$,$,$,({context}),{units}"));
        model
    }

    fn add(&mut self, record: &str) -> String {
        self.records.push(record.to_owned());
        format!("#{}", self.records.len())
    }

    fn rooted(&mut self, class: &str, name: &str, rest: &str) -> String {
        let name = String::from_iter(name.chars().map(|letter| match letter.is_ascii() {
            true => letter.to_string(),
            false => format!("\\X2\\{:04X}\\X0\\", letter as u32),
        }));
        self.add(&format!("{class}('{:022}',$,'{name}',$,{rest})", self.records.len() + 1))
    }

    /// The GlobalId of what a method has returned.
    pub fn guid(reference: &str) -> String {
        format!("{:0>22}", &reference[1..])
    }

    fn frame(&mut self, [x, y, z]: At, up: DVec3) -> String {
        let across = up.cross(DVec3::Z).try_normalize().unwrap_or(DVec3::X);
        let point = self.add(&format!("IFCCARTESIANPOINT(({x:.6},{y:.6},{z:.6}))"));
        let [up, across] =
            [up, across].map(|way| self.add(&format!("IFCDIRECTION(({:.9},{:.9},{:.9}))", way.x, way.y, way.z)));
        self.add(&format!("IFCAXIS2PLACEMENT3D({point},{up},{across})"))
    }

    fn placement(&mut self, at: At) -> String {
        let frame = self.frame(at, DVec3::Z);
        self.add(&format!("IFCLOCALPLACEMENT($,{frame})"))
    }

    /// `class` may have a predefined type after a dot.
    fn element(&mut self, class: &str, name: &str, solid: &str, form: &str) -> String {
        let body = self.add(&format!("IFCSHAPEREPRESENTATION({CONTEXT},'Body','{form}',({solid}))"));
        let shape = self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
        let placement = self.placement([0.0; 3]);
        let (class, sort) = class.split_once('.').unwrap_or((class, "NOTDEFINED"));
        self.rooted(class, name, &format!("$,{placement},{shape},$,.{sort}."))
    }

    fn swept(&mut self, class: &str, name: &str, profile: &str, from: At, to: At) -> String {
        let way = DVec3::from(to) - DVec3::from(from);
        let profile = self.add(profile);
        let frame = self.frame(from, way.normalize());
        let up = self.add("IFCDIRECTION((0.,0.,1.))");
        let solid = self.add(&format!("IFCEXTRUDEDAREASOLID({profile},{frame},{up},{:.6})", way.length()));
        self.element(class, name, &solid, "SweptSolid")
    }

    /// A segment between each two points, with a wall of 2 mm.
    pub fn pipe(&mut self, diameter: f64, points: &[At]) -> Vec<String> {
        let profile = format!("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,{:.6},0.002)", diameter / 2.0);
        points.windows(2).map(|ends| self.swept("IFCPIPESEGMENT", "Pipe", &profile, ends[0], ends[1])).collect()
    }

    pub fn duct(&mut self, [width, height]: [f64; 2], points: &[At]) -> Vec<String> {
        let profile = format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{width:.6},{height:.6})");
        points.windows(2).map(|ends| self.swept("IFCDUCTSEGMENT", "Duct", &profile, ends[0], ends[1])).collect()
    }

    /// A pipe that is only the triangles of a prism with twelve sides.
    pub fn meshed_pipe(&mut self, diameter: f64, from: At, to: At) -> String {
        let (x, y) = (DVec3::from(to) - DVec3::from(from)).normalize().any_orthonormal_pair();
        let mut points = Vec::new();
        let mut triangles = Vec::new();
        for side in 0..12 {
            let (sine, cosine) = (30.0 * f64::from(side)).to_radians().sin_cos();
            let corners = [from, to].map(|end| DVec3::from(end) + (x * cosine + y * sine) * diameter / 2.0);
            points.extend(corners.map(|at| format!("({:.7},{:.7},{:.7})", at.x, at.y, at.z)));
            let [own, next] = [side, (side + 1) % 12].map(|side| 2 * side + 1);
            triangles.push(format!("({own},{next},{}),({own},{},{})", next + 1, next + 1, own + 1));
        }
        let list = self.add(&format!("IFCCARTESIANPOINTLIST3D(({}))", points.join(",")));
        let mesh = self.add(&format!("IFCTRIANGULATEDFACESET({list},$,$,({}),$)", triangles.join(",")));
        self.element("IFCPIPESEGMENT", "Pipe", &mesh, "Tessellation")
    }

    pub fn block(&mut self, class: &str, name: &str, [x, y, z]: At, [width, depth, height]: At) -> String {
        let profile = format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{width:.6},{depth:.6})");
        self.swept(class, name, &profile, [x, y, z - height / 2.0], [x, y, z + height / 2.0])
    }

    /// A duct that is its plan extruded upwards, from 2 m to 2.3 m.
    pub fn duct_of_plan(&mut self, corners: &[[f64; 2]]) -> String {
        let mut points =
            Vec::from_iter(corners.iter().map(|[x, y]| self.add(&format!("IFCCARTESIANPOINT(({x:.6},{y:.6}))"))));
        points.push(points[0].clone());
        let outline = self.add(&format!("IFCPOLYLINE(({}))", points.join(",")));
        let profile = format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})");
        self.swept("IFCDUCTSEGMENT", "Duct", &profile, [0.0, 0.0, 2.0], [0.0, 0.0, 2.3])
    }

    /// A round covering from one point to another.
    pub fn sleeve(&mut self, name: &str, diameter: f64, from: At, to: At) -> String {
        let profile = format!("IFCCIRCLEPROFILEDEF(.AREA.,$,$,{:.6})", diameter / 2.0);
        self.swept("IFCCOVERING.WRAPPING", name, &profile, from, to)
    }

    pub fn state_length(&mut self, element: &str, name: &str, metres: f64) {
        let property = self.add(&format!("IFCPROPERTYSINGLEVALUE('{name}',$,IFCLENGTHMEASURE({metres:.6}),$)"));
        let set = self.rooted("IFCPROPERTYSET", "Own", &format!("({property})"));
        self.rooted("IFCRELDEFINESBYPROPERTIES", "", &format!("({element}),{set}"));
    }

    pub fn system(&mut self, name: &str, sort: &str, members: &[String]) {
        let system = self.rooted("IFCDISTRIBUTIONSYSTEM", name, &format!("$,$,.{sort}."));
        self.rooted("IFCRELASSIGNSTOGROUP", "", &format!("({}),$,{system}", members.join(",")));
    }

    /// Joins two elements by ports, wherever they lie.
    pub fn connect(&mut self, elements: [&str; 2]) {
        let [from, to] = elements.map(|element| {
            let port = self.rooted("IFCDISTRIBUTIONPORT", "Port", "$,$,$,.SOURCEANDSINK.,$,$");
            self.rooted("IFCRELNESTS", "", &format!("{element},({port})"));
            port
        });
        self.rooted("IFCRELCONNECTSPORTS", "", &format!("{from},{to},$"));
    }

    pub fn text(mut self) -> String {
        for (name, height) in [("Ground", 0.0), ("First", 3.0), ("Second", 6.0)] {
            let placement = self.placement([0.0, 0.0, height]);
            self.rooted("IFCBUILDINGSTOREY", name, &format!("$,{placement},$,$,.ELEMENT.,{height:.1}"));
        }

        let mut text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
                        FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
            .to_owned();
        for (record, number) in self.records.iter().zip(1..) {
            writeln!(text, "#{number}={record};").unwrap();
        }
        text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }
}
